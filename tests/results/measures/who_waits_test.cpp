#include "results/measures/who_waits.hpp"

#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::results {

TEST_CASE("waits by size go by powers of two and count only jobs that started") {
  Instance instance = testing::with_hosts({100}, Capacity::concurrent);
  Schedule schedule;
  for (const std::int32_t slots : {1, 3, 4, 5, 200}) {
    testing::add_job(instance, {0}, 0, 1, slots);
    schedule.placements.push_back(slots > 100 ? Placement{} : Placement{10.0 * slots, 99, 0, Outcome::completed});
  }
  std::vector<std::vector<double>> rows;
  for (const auto& [least, most, waits] : waits_by_size(instance, waits_in(instance, schedule))) {
    rows.push_back({static_cast<double>(least), static_cast<double>(most), static_cast<double>(waits.jobs), waits.mean,
                    waits.longest});
  }
  CHECK(rows ==
        std::vector<std::vector<double>>{{1, 1, 1, 10, 10}, {3, 4, 2, 35, 40}, {5, 8, 1, 50, 50}, {129, 256, 0, 0, 0}});
}

TEST_CASE("of thousands of users the busiest and the worst served are listed and the rest are counted") {
  // User u waits u seconds. The first 30 have two jobs.
  constexpr std::uint32_t users = 3000;
  Instance instance = testing::with_hosts({1}, Capacity::concurrent);
  Schedule schedule;
  for (std::uint32_t job = 0; job < users + 30; ++job) {
    testing::add_job(instance, {0});
    instance.details.users.ids.push_back(job % users);
    instance.details.users.names.push_back(std::to_string(job));
    schedule.placements.push_back({static_cast<double>(job % users), 1e6, 0, Outcome::completed});
  }
  const std::vector<UserWaits> rows = waits_by_user(instance, waits_in(instance, schedule));
  REQUIRE(rows.size() == 51);
  CHECK((rows[29].user == "29" && rows[29].waits.jobs == 2 && rows[29].waits.mean == 29));
  CHECK((rows[30].user == "2999" && rows[49].user == "2980"));
  const UserWaits& rest = rows.back();
  CHECK((!rest.user && rest.users == 2950 && rest.waits.jobs == 2950));
  CHECK(rest.waits.mean == (30 + 2979) / 2.0);
  CHECK((rest.waits.p95 == 29 + 2803 && rest.waits.longest == 2979));  // 2803 is 95% of 2950, rounded up
}

}  // namespace slotsim::results
