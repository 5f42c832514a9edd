#include <algorithm>
#include <numeric>
#include <vector>

#include "results/recorded/comparison.hpp"
#include "results/recorded/idle_waiting.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::results {
namespace {

// One job a second, with these recorded and simulated waits. `never` is a job that did not start.
VersusRecorded compared(const std::vector<double>& recorded, const std::vector<double>& simulated) {
  Instance instance = testing::with_hosts({1}, Capacity::concurrent);
  instance.details.recorded_waits = recorded;
  Schedule schedule;
  for (const double wait : simulated) {
    const auto arrival = static_cast<double>(instance.jobs.size());
    testing::add_job(instance, {0}, arrival);
    schedule.placements.push_back(wait == never ? Placement{}
                                                : Placement{arrival + wait, arrival + wait + 1, 0, Outcome::completed});
  }
  return compare_with_record(instance, schedule);
}

// Whole seconds, on hosts that share no jobs. Starts are at random, so the record may overdraw a host.
Instance random_record(std::uint64_t seed) {
  Random random(seed);
  Instance instance = testing::with_hosts({8, 8, 12}, Capacity::concurrent);
  double arrival = 0;
  for (int job = 0; job < 60; ++job) {
    arrival += testing::between(random, 0, 6);
    const auto host = static_cast<HostId>(testing::between(random, 0, 2));
    const double duration = testing::between(random, 0, 20);
    testing::add_job(instance, {host}, arrival, duration, testing::between(random, 1, 6));
    const double wait = testing::between(random, -10, 30);
    instance.details.recorded_waits.push_back(wait < -8 ? never : std::max(wait, 0.0));
  }
  return instance;
}

// A job also needs its slots to be free in the cluster as a whole, which matters where a host is overdrawn.
double idle_share_second_by_second(const Instance& instance) {
  const std::vector<double>& waits = instance.details.recorded_waits;
  double idle = 0;
  double waited = 0;
  for (int now = 0; now < 500; ++now) {
    std::vector<std::int32_t> free{8, 8, 12};
    for (JobId job = 0; job < waits.size(); ++job) {
      const double start = instance.jobs[job].arrival + waits[job];
      const bool runs = start <= now && now < start + instance.jobs[job].duration;
      free[instance.eligible_hosts(job)[0]] -= runs ? instance.jobs[job].slots : 0;
    }
    for (JobId job = 0; job < waits.size(); ++job) {
      if (waits[job] != never && instance.jobs[job].arrival <= now && now < instance.jobs[job].arrival + waits[job]) {
        const std::int32_t room =
            std::min(free[instance.eligible_hosts(job)[0]], std::reduce(free.begin(), free.end()));
        ++waited;
        idle += instance.jobs[job].slots <= room ? 1 : 0;
      }
    }
  }
  return idle / waited;
}

}  // namespace

TEST_CASE("the rank correlation is Spearman's, and equal waits share their rank") {
  // The textbook example of IQ against hours of television.
  CHECK(*compared({106, 100, 86, 101, 99, 103, 97, 113, 112, 110}, {7, 27, 2, 50, 28, 29, 20, 12, 6, 17})
             .rank_correlation == Approx(-29.0 / 165));
  // Ranks 1.5, 1.5, 3, 4.5, 4.5 against 2, 4, 2, 2, 5: 1.5 / sqrt(9 * 8).
  CHECK(*compared({0, 0, 3, 7, 7}, {0, 5, 0, 0, 9}).rank_correlation == Approx(0.1767767));
  CHECK_FALSE(compared({1, 2, 3}, {4, 4, 4}).rank_correlation);
}

TEST_CASE("the comparison with the record covers the jobs that both sides started, and counts the others") {
  const VersusRecorded versus = compared({10, never, 30, 1000, 20}, {15, 500, 0, never, 21});
  CHECK(std::vector{versus.jobs, versus.only_recorded, versus.only_simulated} == std::vector<std::int64_t>{3, 1, 1});
  CHECK(*versus.mean_wait_ratio == Approx(36.0 / 60));
  CHECK(versus.median_start_error == 5);
  CHECK(compared({0, 0}, {0, 0}).mean_wait_ratio == 1);
  CHECK_FALSE(compared({0, 0}, {0, 9}).mean_wait_ratio);
  CHECK_FALSE(compared({5}, {never}).median_start_error);
}

TEST_CASE("a replay is far from the record if it loses jobs, misses the mean wait, or makes other jobs wait") {
  CHECK(mismatch_of(compared({100, 100}, {76, 76})) == Mismatch::none);
  CHECK(mismatch_of(compared({100, 100}, {74, 74})) == Mismatch::mean_wait);
  CHECK(mismatch_of(compared({100, 100}, {134, 134})) == Mismatch::mean_wait);
  CHECK(mismatch_of(compared({2, 3}, {0, 0})) == Mismatch::none);
  CHECK(mismatch_of(compared({100, 100}, {100, never})) == Mismatch::jobs_left_out);
  std::vector<double> rising(100);
  std::iota(rising.begin(), rising.end(), 0);
  CHECK(mismatch_of(compared(rising, rising)) == Mismatch::none);
  CHECK(mismatch_of(compared(rising, {rising.rbegin(), rising.rend()})) == Mismatch::other_jobs_wait);
}

TEST_CASE("idle_wait_share is what a count second by second gives, and sampling comes close") {
  const std::uint64_t seed = GENERATE(range<std::uint64_t>(0, 30));
  const Instance instance = random_record(seed);
  const double expected = idle_share_second_by_second(instance);
  CAPTURE(seed);
  CHECK(idle_wait_share(instance) == Approx(expected));
  CHECK(idle_wait_share(instance, 0, 1, 200) == Approx(expected).margin(0.06));
}

}  // namespace slotsim::results
