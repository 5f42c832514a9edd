// Each policy's guarantee: its value, its conditions, and that no instance beats it.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/policies/rig.hpp"
#include "workload/adversary.hpp"

using namespace slotsim;
using namespace slotsim::policies;
using namespace slotsim::testing;

namespace {

std::vector<PolicySpec> policies_with_theorems() {
  std::vector<PolicySpec> specs{guarded(spec_of("best-fit")), guarded(spec_of("balance"), {{"k", "9"}}),
                                spec_of("weighted-assignment-vc", {{"k", "9"}}),
                                spec_of("weighted-assignment-vw", {{"demand", "per-host"}})};
  for (const char* name :
       {"weighted-assignment", "weighted-assignment-vw", "first-fit", "best-fit", "round-robin", "random",
        "two-choices", "balance", "high-degree", "min-degree", "ranking", "perturbed-greedy", "msvv"}) {
    specs.push_back(spec_of(name));
  }
  return specs;
}

// Every host has `slots` slots and k offers a slot, and every job d hosts.
Instance regular_graph(int k, int d, std::int32_t slots) {
  Instance instance = with_hosts(std::vector<std::int32_t>(d, slots));
  std::vector<HostId> all(instance.hosts.size());
  std::iota(all.begin(), all.end(), 0);
  for (int job = 0; job < k * slots; ++job) {
    add_job(instance, all);
  }
  return instance;
}

PolicyAccount account_on(const Instance& instance, const std::string& name) {
  return play(instance, spec_of(name)).account;
}

double best_by_trying_all(const Instance& instance, std::vector<std::int32_t>& used, JobId job = 0) {
  if (job == instance.jobs.size()) {
    return 0;
  }
  double best = best_by_trying_all(instance, used, job + 1);
  for (const HostId host : instance.eligible_hosts(job)) {
    if (used[host] < instance.hosts[host].slots) {
      ++used[host];
      best = std::max(best, instance.hosts[host].weight + best_by_trying_all(instance, used, job + 1));
      --used[host];
    }
  }
  return best;
}

// Three hosts, and the jobs whose sets of hosts are the digits of `code` in base 7.
Instance numbered_instance(const std::vector<std::int32_t>& slots, int code, int jobs) {
  Instance instance = with_hosts(slots);
  for (; jobs > 0; --jobs, code /= 7) {
    std::vector<HostId> hosts;
    for (HostId host = 0; host < 3; ++host) {
      if (((code % 7 + 1) >> host) % 2 == 1) {
        hosts.push_back(host);
      }
    }
    add_job(instance, hosts);
  }
  return instance;
}

// The least of value / (guarantee x optimum) over the policies; 1 where a guarantee is tight.
double least_margin(const Instance& instance, const std::vector<PolicySpec>& specs) {
  std::vector<std::int32_t> used(instance.hosts.size());
  const double best = best_by_trying_all(instance, used);
  double least = never;
  for (const PolicySpec& spec : specs) {
    if (const Played played = play(instance, spec); played.account.guarantee && best > 0) {
      least = std::min(least, played.value / (*played.account.guarantee * best));
    }
  }
  return least;
}

// Each round offers a job for each slot of one host to all the hosts left, and then drops the emptiest of them.
// The optimum fills every host in the round after which it is dropped.
Instance triangle_against(const PolicySpec& spec, std::vector<HostId> left, Instance instance) {
  while (!left.empty()) {
    for (int job = 0; job < instance.hosts.front().slots; ++job) {
      add_job(instance, left);
    }
    const std::vector<HostId> chosen = play(instance, spec).hosts;
    left.erase(std::ranges::min_element(left, {}, [&](HostId host) { return std::ranges::count(chosen, host); }));
  }
  return instance;
}

}  // namespace

TEST_CASE("each policy reports the largest ratio that is proven of it and whose it is") {
  struct Expected {
    const char* policy;
    int k, d, slots;
    double ratio;
    const char* source;
  };
  for (const Expected& row : std::vector<Expected>{{"first-fit", 1, 3, 4, 0.5, "folklore"},
                                                   {"first-fit", 3, 3, 4, 3.0 / 5, "Naor and Wajc"},
                                                   {"forecast", 4, 2, 1, 4.0 / 5, "Naor and Wajc"},
                                                   {"balance", 1, 3, 2, 5.0 / 9, "Kalyanasundaram and Pruhs"},
                                                   {"msvv", 1, 3, 3, 37.0 / 64, "Kalyanasundaram and Pruhs"},
                                                   {"balance", 2, 2, 64, 2.0 / 3, "Naor and Wajc"},
                                                   {"high-degree", 3, 3, 1, 19.0 / 27, "Naor and Wajc"},
                                                   {"high-degree", 3, 3, 2, 3.0 / 5, "Naor and Wajc"},
                                                   {"weighted-assignment", 2, 2, 4, 221.0 / 256, "Albers and Schubert"},
                                                   {"weighted-assignment", 1, 3, 4, 0.5, "folklore"},
                                                   {"random", 2, 1, 4, 1, "no job has a choice of hosts"}}) {
    CAPTURE(row.policy, row.k, row.d, row.slots);
    const PolicyAccount account = account_on(regular_graph(row.k, row.d, row.slots), row.policy);
    CHECK(account.guarantee.value() == Approx(row.ratio).epsilon(1e-12));
    CHECK(account.guarantee_source == row.source);
    CHECK(account.guarantee_note.empty());
  }
  CHECK(account_on(regular_graph(1, 3, 4), "weighted-assignment").paper_guarantee.value() == Approx(1.0 / 3));
  CHECK(!account_on(regular_graph(2, 2, 4), "balance").paper_guarantee);
}

TEST_CASE("the smallest host that has slots sets the guarantee of balance") {
  Instance instance = with_hosts({0, 2, 50});
  add_job(instance, {0, 1, 2});
  instance.hosts[0].weight = 7;
  const PolicyAccount account = account_on(instance, "balance");
  CHECK(account.guarantee.value() == Approx(5.0 / 9));
  CHECK(account.guarantee_source == "Albers and Schubert");
}

TEST_CASE("a ratio that holds only in expectation stays in the notes") {
  Instance instance = regular_graph(1, 3, 1);
  CHECK(account_on(instance, "ranking").guarantee == 0.5);
  CHECK(account_on(instance, "ranking").notes.at(0) ==
        "a ratio of 1 - 1/e = 0.6321 is proven in expectation only (Karp, Vazirani and Vazirani)");
  instance.hosts[1].weight = 2;
  CHECK(account_on(instance, "ranking").guarantee_note == "hosts h0 and h1 differ in weight");
  CHECK(account_on(instance, "ranking").notes.empty());
  CHECK(!account_on(instance, "perturbed-greedy").guarantee);
  CHECK_THAT(account_on(instance, "perturbed-greedy").notes.at(0), has_text("in expectation only (Aggarwal et al.)"));
}

TEST_CASE("ranking reaches 1 - 1/e on average where first-fit gets a half") {
  const std::int32_t slots = GENERATE(1, 3);
  const Instance instance = triangle_against(spec_of("first-fit"), {0, 1, 2, 3, 4, 5, 6, 7, 8, 9},
                                             with_hosts(std::vector<std::int32_t>(10, slots)));
  CHECK(play(instance, spec_of("first-fit")).placed == 5 * slots);
  for (const char* name : {"ranking", "perturbed-greedy"}) {
    double placed = 0;
    for (int seed = 0; seed < 400; ++seed) {
      placed += play(instance, spec_of(name), seed).value;
    }
    CHECK(placed / 400 / (10 * slots) >= 1 - 1 / std::numbers::e);
  }
}

TEST_CASE("no policy has a guarantee outside online b-matching") {
  Instance instance = regular_graph(3, 2, 2);
  std::string reason;
  SECTION("slots return") {
    instance.rules.capacity = Capacity::concurrent;
    reason = "not proven when slots return";
  }
  SECTION("a job of two slots") {
    instance.jobs[1].slots = 2;
    reason = "job 1 takes 2 slots, not 1";
  }
  SECTION("a job that fails") {
    instance.details.fails = {false, false, true, false, false, false};
    reason = "job 2 fails";
  }
  SECTION("an outage") {
    instance.outages.push_back({1, 5, 6});
    reason = "host h1 has an outage";
  }
  SECTION("a second resource") {
    instance.resources.push_back({"memory"});
    set_demands(instance, {});
    reason = "not proven with several resources";
  }
  SECTION("an exclusive job") {
    set_demands(instance, {.exclusive = {true, false, false, false, false, false}});
    reason = "jobs span hosts or are exclusive";
  }
  for (const PolicySpec& spec : policies_with_theorems()) {
    CAPTURE(spec.name);
    const PolicyAccount account = play(instance, spec).account;
    CHECK(!account.guarantee);
    CHECK(!account.paper_guarantee);
    CHECK(account.guarantee_source.empty());
    CHECK(account.guarantee_note == reason);
  }
}

TEST_CASE("with unequal weights only the policies that weigh hosts keep a guarantee") {
  Instance instance = regular_graph(2, 2, 2);
  instance.hosts[1].weight = 100;
  for (const char* name : {"first-fit", "balance", "high-degree", "ranking", "weighted-assignment-vc"}) {
    CHECK(!account_on(instance, name).guarantee);
  }
  CHECK(account_on(instance, "weighted-assignment-vw").guarantee.value() == Approx(13.0 / 16));
  CHECK(account_on(instance, "msvv").guarantee.value() == Approx((std::exp(-0.5) + std::exp(-1)) / 2));
}

TEST_CASE("a plugin has no guarantee and the guard lends it only c*") {
  const Instance instance = regular_graph(1, 3, 4);
  CHECK(!play(instance, misbehaving("decline")).account.guarantee);
  CHECK(play(instance, guarded(misbehaving("decline"))).account.guarantee.value() == Approx(1.0 / 3));
  CHECK(!play(instance, guarded(misbehaving("decline"), {{"k", "9"}})).account.guarantee);
  CHECK(play(instance, guarded(spec_of("first-fit"))).account.guarantee == 0.5);
}

TEST_CASE("no sequence of four jobs on three hosts beats a guarantee and some meet one") {
  const auto slots = GENERATE(std::vector<std::int32_t>{1, 1, 1}, std::vector<std::int32_t>{2, 1, 0});
  const std::vector<PolicySpec> specs = policies_with_theorems();
  double least = never;
  for (int code = 0; code < 7 * 7 * 7 * 7; ++code) {
    least = std::min(least, least_margin(numbered_instance(slots, code, 4), specs));
  }
  CHECK(least >= 1 - 1e-9);
  CHECK(least < 1.35);
}

TEST_CASE("no random instance with mixed capacities and weights beats a guarantee") {
  std::vector<PolicySpec> specs = policies_with_theorems();
  specs.push_back(spec_of("forecast"));
  Random random(5);
  for (int trial = 0; trial < 600; ++trial) {
    const std::vector<std::int32_t> slots{between(random, 1, 3), between(random, 1, 3), between(random, 1, 3)};
    Instance instance = numbered_instance(slots, between(random, 0, 5'764'800), between(random, 2, 8));
    for (Host& host : instance.hosts) {
      host.weight = trial % 2 == 0 ? 1 : std::exp(2 * fraction(random));
    }
    CAPTURE(trial);
    REQUIRE(least_margin(instance, specs) >= 1 - 1e-9);
  }
}

TEST_CASE("an adversary that drops the emptiest host brings balance and msvv near their guarantees") {
  const std::int32_t slots = GENERATE(2, 5, 20);
  const double step = GENERATE(1.0, 1.01, 1.3);
  Instance hosts = with_hosts(std::vector<std::int32_t>(12, slots));
  double best = 0;
  for (HostId host = 0; host < 12; ++host) {
    best += slots * (hosts.hosts[host].weight = std::pow(step, host));
  }
  const PolicySpec spec = spec_of(step == 1 ? "balance" : "msvv");
  const Played played = play(triangle_against(spec, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, hosts), spec);
  CHECK(played.value / best >= played.account.guarantee.value());
  CHECK((step > 1.1 || played.value / best < played.account.guarantee.value() + 0.15));
}

TEST_CASE("the paper's adversary beats no guarantee and meets that of high-degree") {
  const auto [k, d, slots] = GENERATE(table<int, int, int>({{2, 2, 1}, {3, 3, 1}, {2, 2, 3}, {3, 2, 2}}));
  const auto hosts = static_cast<std::size_t>(workload::adversary_hosts_needed({k, d}, slots));
  for (const PolicySpec& spec : policies_with_theorems()) {
    CAPTURE(k, d, slots, spec.name);
    Instance instance = with_hosts(std::vector<std::int32_t>(hosts, slots));
    workload::Adversary adversary({k, d}, slots, instance);
    Played played;
    for (Schedule so_far; adversary.extend(instance, so_far);) {
      played = Rig(instance, spec, 1, {}, adversary.demand_stats()).play();
      so_far.placements.clear();
      for (const HostId host : played.hosts) {
        so_far.placements.push_back({.host = host});
      }
    }
    const double ratio = played.value / static_cast<double>(instance.total_slots());  // with k >= d all can be filled
    CHECK(ratio >= played.account.guarantee.value() - 1e-12);
    CHECK((spec.name != "ranking" || played.account.notes.empty()));
    if (spec.name == "high-degree" && slots == 1) {
      CHECK(ratio == Approx(played.account.guarantee.value()));
    }
  }
}
