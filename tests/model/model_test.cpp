#include <map>

#include "model/demand/demand_stats.hpp"
#include "model/suggestion.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::testing {

TEST_CASE("equal eligible sets are stored once") {
  Random random(1);
  EligibleSets sets;
  std::map<std::vector<HostId>, SetId> expected;
  for (int round = 0; round < 3000; ++round) {
    std::vector<HostId> hosts = some_hosts(random, 12, between(random, 0, 4));
    std::ranges::sort(hosts);
    const SetId set = sets.intern(hosts);
    REQUIRE(set == expected.emplace(hosts, expected.size()).first->second);
    REQUIRE(std::ranges::equal(sets[set], hosts));
    if (round == 1000) {
      sets.drop_index();
    }
  }
  CHECK(sets.size() == expected.size());
}

TEST_CASE("k is the least offers per slot over hosts with slots and d is the widest job") {
  Instance instance = with_hosts({2, 1, 0});
  add_job(instance, {0});
  add_job(instance, {0, 1}, 0, 1, 3);
  add_job(instance, {0, 1});
  const DemandStats demand_stats = demand_stats_of(instance);
  CHECK(demand_stats.demand == std::vector<std::int64_t>{5, 4, 0});
  CHECK(demand_stats.k == 2);
  CHECK(demand_stats.d == 2);
  CHECK(demand_stats.widest_job == JobId{1});
  CHECK(demand_stats.multi_slot_job == JobId{1});
}

TEST_CASE("outages of one host that overlap or touch become one") {
  const std::vector<Outage> merged = merged_outages({{1, 5, 6}, {0, 3, 5}, {0, 1, 3}, {0, 2, 4}, {0, 7, 7}});
  REQUIRE(merged.size() == 2);
  CHECK((merged[0].host == 0 && merged[0].down == 1 && merged[0].up == 5));
  CHECK(merged[1].host == 1);
}

TEST_CASE("a near miss gets a suggestion and a stranger gets none") {
  CHECK(did_you_mean("balnce", {"random", "balance"}) == "; did you mean 'balance'?");
  CHECK(did_you_mean("slost", {"speed", "slots"}) == "; did you mean 'slots'?");
  CHECK(did_you_mean("giraffe", {"random", "balance"}).empty());
}

TEST_CASE("slips and abbreviations draw a suggestion and other short names do not") {
  using Pairs = std::vector<std::pair<std::string, std::string>>;
  for (const auto& [typed, meant] : Pairs{{"rnu", "run"},
                                          {"rak", "rack"},
                                          {"cnt", "count"},
                                          {"ot", "to"},
                                          {"kk", "k"},
                                          {"K", "k"},
                                          {"a100", "A100"},
                                          {"A10", "A100"},
                                          {"policy", "policies"},
                                          {"wieghts", "weight"},
                                          {"firstfit", "first-fit"}}) {
    CHECK(did_you_mean(typed, {"P100", "T4", meant}) == "; did you mean '" + meant + "'?");
  }
  for (const auto& [typed, other] :
       Pairs{{"A10", "P100"}, {"G3", "G2"}, {"rack", "rate"}, {"mem", "name"}, {"k", "d"}, {"", "k"}, {"-", "k"}}) {
    CHECK(did_you_mean(typed, {other}).empty());
  }
}

}  // namespace slotsim::testing
