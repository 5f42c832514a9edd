#include "policies/registry.hpp"

#include <cmath>
#include <vector>

#include "policies/recorded_briefing.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/policies/rig.hpp"

using namespace slotsim;
using namespace slotsim::policies;
using namespace slotsim::testing;

namespace {

using Settings = std::vector<std::pair<std::string, Setting>>;

std::vector<PolicySpec> every_builtin_policy() {
  std::vector<PolicySpec> specs{spec_of("weighted-assignment-vw", {{"demand", "per-host"}}),
                                spec_of("forecast", {{"mix", "learned"}})};
  for (const PolicyInfo& info : all_policies()) {
    if (runs_on_slots_alone(info.name)) {
      specs.push_back(info.name == "guarded" ? guarded(spec_of("forecast")) : spec_of(info.name));
    }
  }
  return specs;
}

// Hosts from no slots to a billion, weights and speeds far apart, and jobs of no host, no length or several slots.
Instance awkward_instance(std::uint64_t seed) {
  Random random(seed);
  Instance instance =
      with_hosts({0, 1, 3, 200, 1'000'000'000}, seed % 2 == 0 ? Capacity::horizon : Capacity::concurrent);
  for (Host& host : instance.hosts) {
    host.weight = std::pow(1e9, between(random, -1, 1));
    host.speed = std::pow(1e3, between(random, -1, 1));
  }
  for (int job = 0; job < static_cast<int>(seed / 2) * 25; ++job) {
    add_job(instance, some_hosts(random, 5, between(random, 0, 4)), std::floor(job / 4.0), between(random, 0, 3),
            between(random, 1, seed % 3 == 0 ? 1 : 4));
  }
  return instance;
}

}  // namespace

TEST_CASE("the paper's spellings are accepted") {
  CHECK(registered_name("WeightedAssignment") == "weighted-assignment");
  CHECK(registered_name("WeightedAssignment(VC)") == "weighted-assignment-vc");
  CHECK(registered_name("weighted-assignment-vw") == "weighted-assignment-vw");
  CHECK(!registered_name("balnce"));
}

TEST_CASE("a bad policy or option is refused with its place and a way out") {
  const Place place{"s.yaml", 4, 9};
  PolicySpec not_a_guard = guarded(spec_of("random"));
  not_a_guard.name = not_a_guard.label = "balance";
  for (const auto& [spec, message] : std::vector<std::pair<PolicySpec, std::string>>{
           {spec_of("balnce"), "s.yaml:3:5: unknown policy 'balnce'; did you mean 'balance'?"},
           {spec_of("balance", {{"k", "2", place}}), "s.yaml:4:9: policy 'balance' has no option 'k'; it takes none"},
           {spec_of("weighted-assignment", {{"demnd", "uniform"}}), "did you mean 'demand'?"},
           {spec_of("weighted-assignment", {{"demand", "perhost"}}), "did you mean 'per-host'?"},
           {spec_of("weighted-assignment", {{"k", "0", place}}), "s.yaml:4:9: 'k' must be 'auto' or a whole number"},
           {spec_of("weighted-assignment", {{"d", "2.5"}}), "not '2.5'"},
           {spec_of("weighted-assignment", {{"d", "1e10"}}), "not '1e10'"},
           {spec_of("forecast", {{"beta", "nan"}}), "'beta' must be a number from 1 to 16"},
           {spec_of("guarded"), "needs 'policy'"},
           {guarded(guarded(spec_of("random", {{"x", "1"}}))), "policy 'random' has no option 'x'"},
           {not_a_guard, "only 'guarded' takes one"},
           {spec_of("plugin"), "needs 'library'"}}) {
    CHECK_THROWS_AS(check_options(spec), InputError);
    CHECK_THROWS_WITH(check_options(spec), has_text(message));
  }
}

TEST_CASE("the account has the resolved options and all that a policy was told") {
  Instance instance = with_hosts({1});
  for (int job = 0; job < 5; ++job) {
    add_job(instance, {0});
  }
  const PolicyAccount plain = play(instance, spec_of("weighted-assignment", {{"k", "auto"}})).account;
  CHECK(plain.options == Settings{{"k", 5}, {"d", 2}, {"demand", "uniform"}});
  CHECK(plain.knows == std::vector<std::string>{"k", "d"});
  CHECK(play(instance, spec_of("balance")).account.knows.empty());

  const PolicySpec inner = guarded(spec_of("forecast", {{"history", "/traces/may.csv"}}), {{"demand", "per-host"}});
  const PolicyAccount nested = play(instance, guarded(inner, {{"k", "3"}})).account;
  CHECK(nested.knows == std::vector<std::string>{"k", "d", "demand", "job_mix", "job_count"});
  CHECK(nested.options == Settings{{"k", 3},
                                   {"d", 2},
                                   {"demand", "uniform"},
                                   {"policy", "guarded"},
                                   {"policy.d", 2},
                                   {"policy.demand", "per-host"},
                                   {"policy.policy", "forecast"},
                                   {"policy.policy.history", "may.csv"},
                                   {"policy.policy.beta", 4.0}});
}

TEST_CASE("a briefing describes the hosts") {
  Instance instance = with_hosts({1, 7});
  instance.hosts[1].labels = {{"rack", "r2"}, {"gpu", "A100"}};
  const PolicySpec spec = spec_of("plugin");
  const DemandStats demand_stats = demand_stats_of(instance);
  const PolicyInputs inputs{instance, demand_stats, 1, {}};
  const RecordedBriefing briefing(spec, inputs);
  CHECK(briefing.host(1).slots == 7);
  CHECK(briefing.host_name(1) == "h1");
  CHECK(briefing.host_label(1, "gpu") == "A100");
  CHECK(!briefing.host_label(0, "gpu"));
}

TEST_CASE("a random stream depends on the seed and the label alone") {
  const Instance instance = random_load({.hosts = 20, .jobs = 100});
  PolicySpec spec = spec_of(GENERATE("random", "two-choices", "ranking", "perturbed-greedy"));
  const std::vector<HostId> first = play(instance, spec, 1).hosts;
  CHECK(play(instance, spec, 2).hosts != first);
  CHECK(play(instance, spec, 1).hosts == first);
  spec.label = "another";
  CHECK(play(instance, spec, 1).hosts != first);
}

TEST_CASE("every policy places each job that fits and has a guarantee or a reason") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Instance instance = awkward_instance(seed);
    for (const PolicySpec& spec : every_builtin_policy()) {
      CAPTURE(seed, spec.name);
      Rig rig(instance, spec);
      int faults = 0;
      const Played played = rig.play([&](const Offer& offer, HostId chosen) {
        faults += chosen == no_host && !offer.open_hosts.empty() ? 1 : 0;
        for (const HostId host : offer.open_hosts) {
          faults += std::isnan(rig.policy().score(offer, host).value_or(0)) ? 1 : 0;
        }
      });
      REQUIRE(faults == 0);
      REQUIRE(played.account.guarantee.has_value() == !played.account.guarantee_source.empty());
      REQUIRE(played.account.guarantee.has_value() == played.account.guarantee_note.empty());
    }
  }
}
