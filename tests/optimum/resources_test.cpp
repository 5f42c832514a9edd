// The optimum of instances with resources, devices, jobs on several hosts and jobs that fail.
#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

#include "optimum/bounds.hpp"
#include "optimum/bounds/proof.hpp"
#include "optimum/bounds/shape_program.hpp"
#include "optimum/schedule/exchanges.hpp"
#include "optimum/schedule/feasibility.hpp"
#include "optimum/schedule/resource_dispatch.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"
#include "tests/optimum/brute_force.hpp"
#include "tests/optimum/loads.hpp"

using namespace slotsim;
using namespace slotsim::testing;

namespace {

Features features_drawn_for(std::uint64_t seed) {
  Random random(~seed);
  const auto one_in = [&](unsigned odds) { return random() % odds == 0; };
  const bool horizon = one_in(5);
  const bool resources = !one_in(4);
  const bool outages = !horizon && one_in(3);
  return {.horizon = horizon,
          .speeds_and_weights = one_in(2),
          .several_slots = !one_in(8),
          .zero_lengths = one_in(4),
          .outages = outages,
          .time_limits = !horizon && one_in(4),
          .waiting = !horizon && one_in(3),
          .retries = outages && one_in(2),
          .activities = !horizon && one_in(6),
          .failing = one_in(4),
          .resources = resources,
          .spanning = !resources || one_in(2)};
}

struct Ask {
  std::int32_t slots = 1;
  double memory = 0;
  double gpus = 0;
  std::int32_t nodes = 1;
  bool exclusive = false;
  double arrival = 0;
  double duration = 1;
};

// Each host is its slots, memory and GPUs, and every job may use all of them.
Instance cluster_with(const std::vector<std::array<std::int32_t, 3>>& hosts, const std::vector<Ask>& asks,
                      Capacity capacity = Capacity::horizon) {
  Instance instance = with_hosts(std::vector<std::int32_t>(hosts.size()), capacity);
  instance.resources = {{"memory"}, {"gpu", ResourceKind::devices}};
  std::vector<HostId> all;
  for (const auto& [slots, memory, gpus] : hosts) {
    Host& host = instance.hosts[all.size()];
    host.slots = host.cores = slots;
    host.resources = {1.0 * memory, 1.0 * gpus};
    all.push_back(all.size());
  }
  JobDemands demands{.resources = {{}, {}}};
  for (const Ask& ask : asks) {
    add_job(instance, all, ask.arrival, ask.duration, ask.slots);
    demands.resources[0].push_back(ask.memory);
    demands.resources[1].push_back(ask.gpus);
    demands.nodes.push_back(ask.nodes);
    demands.exclusive.push_back(ask.exclusive);
  }
  set_demands(instance, demands);
  return instance;
}

Instance resources_small() {
  std::ifstream file(source_file("tests/optimum/resources_small.csv"));
  std::vector<Ask> asks;
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    std::ranges::replace(line, ',', ' ');
    std::string id;
    Ask& ask = asks.emplace_back();
    std::istringstream(line) >> id >> ask.arrival >> ask.duration >> ask.slots >> ask.nodes >> ask.memory >> ask.gpus;
  }
  return cluster_with({{8, 32, 2}, {8, 64, 0}, {4, 16, 4}}, asks, Capacity::concurrent);
}

double price_bound_with(const Instance& instance, optimum::Merging merging) {
  const optimum::Relaxation relaxation(instance, optimum::Pools(instance, merging));
  const optimum::Packing packing = pack_for_prices(relaxation, 1);
  optimum::PriceSearch search(packing, 1);
  for (int round = 0; round < 10; ++round) {
    search.advance(20);
  }
  return proven_bound(relaxation, packing, search, 1);
}

struct Whereabouts {
  std::vector<Part> parts;
  std::vector<std::uint32_t> gpus{};  // on the first host
};

// Each job from its arrival for its duration.
std::string fault_with(const Instance& instance, const std::vector<Whereabouts>& places) {
  Schedule schedule;
  for (const Whereabouts& place : places) {
    const Job& job = instance.jobs[schedule.placements.size()];
    std::vector<DeviceUse> devices;
    devices.reserve(place.gpus.size());
    for (const std::uint32_t device : place.gpus) {
      devices.push_back({place.parts[0].host, 1, device});
    }
    schedule.placements.push_back({job.arrival, job.arrival + job.duration, place.parts[0].host, Outcome::completed});
    schedule.allocations.push_back(schedule.allocate(place.parts, devices));
  }
  return optimum::find_fault(instance, schedule).value_or("none");
}

}  // namespace

TEST_CASE("with resources and jobs on several hosts the bounds hold the brute-force optimum") {
  int simple = 0;
  int exact = 0;
  for (std::uint64_t seed = 0; seed < 700; ++seed) {
    const Features features = features_drawn_for(seed);
    const Instance instance = tiny_instance(seed, features);
    const double best = best_value_by_trial(instance);
    const optimum::Bounds bounds = optimum::bound_optimum(instance, {});
    CAPTURE(seed, best, bounds.lower, bounds.upper);
    REQUIRE(bounds.lower == value_of(instance, bounds.schedule));
    REQUIRE(bounds.lower <= best + 1e-9);
    REQUIRE(bounds.upper >= best - 1e-9);
    for (const auto merging : {optimum::Merging::none, optimum::Merging::equal_hosts, optimum::Merging::connected}) {
      REQUIRE(price_bound_with(instance, merging) >= best - 1e-9);
    }
    // The relaxation is kinder than the rules to these.
    if (!features.activities && !features.retries && !(features.zero_lengths && features.waiting)) {
      ++simple;
      exact += bounds.exact ? 1 : 0;
    }
  }
  CHECK(exact == simple);
}

TEST_CASE("with resources and jobs on several hosts no schedule rejects fewer or ends sooner than the bounds say") {
  double fewest = 0;
  double proven = 0;
  for (std::uint64_t seed = 1000; seed < 1300; ++seed) {
    CAPTURE(seed);
    Features features = features_drawn_for(seed);
    features.retries = false;
    Instance instance = tiny_instance(seed, features);
    const std::vector all(instance.jobs.size(), true);
    const double truth = fewest_rejections_by_trial(instance, all);
    const double bound = optimum::least_rejections(instance, all);
    REQUIRE(bound <= truth);
    fewest += truth;
    proven += bound;

    // The trial lets any job run at full speed, which the bound knows to be impossible with more slots than cores.
    std::ranges::for_each(instance.hosts, [](Host& host) { host.cores = host.slots; });
    std::vector<bool> first_three(instance.jobs.size());
    std::fill_n(first_three.begin(), 3, true);
    const double end = instance.jobs[0].arrival + optimum::least_makespan(instance, first_three);
    if (!features.horizon && end > instance.jobs[0].arrival) {
      REQUIRE_FALSE(can_all_end_by(instance, first_three, end - 1e-3));
    }
  }
  CHECK(proven >= 0.8 * fewest);
}

TEST_CASE("jobs that fail are worth nothing to the optimum of a plain instance") {
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    CAPTURE(seed);
    const Instance instance = tiny_instance(
        seed, {.horizon = seed % 3 > 0, .speeds_and_weights = true, .several_slots = seed % 3 < 2, .failing = true});
    const optimum::Bounds bounds = optimum::bound_optimum(instance, {});
    REQUIRE(bounds.exact);
    REQUIRE(std::abs(bounds.lower - best_value_by_trial(instance)) < 1e-9);
  }
}

TEST_CASE("a job that needs exactly its limit but for rounding counts in the optimum") {
  for (const double memory : {0, 1}) {
    Instance instance =
        cluster_with({{1, 1, 0}}, {{.memory = memory, .arrival = 1.0 / 3, .duration = 21}}, Capacity::concurrent);
    if (memory == 0) {
      instance.resources.clear();
      set_demands(instance, {});
    }
    instance.hosts[0].speed = 0.7;
    instance.details.time_limits = {30};
    CHECK(optimum::bound_optimum(instance, {}).lower == 21);
  }
}

TEST_CASE("a case of 36 jobs with memory and GPUs has the optimum that HiGHS finds") {
  const optimum::Bounds bounds = optimum::bound_optimum(resources_small(), {});
  CHECK(bounds.lower == 1167);
  CHECK(bounds.upper == 1167);
}

TEST_CASE("the prices know that two shares above a half never fit one device") {
  const Instance instance = cluster_with(std::vector(50, std::array{64, 0, 4}), std::vector(1000, Ask{.gpus = 0.6}));
  const optimum::Bounds bounds = optimum::bound_optimum(instance, {});
  CHECK(bounds.lower == 200);
  CHECK(bounds.upper == 200);
}

TEST_CASE("the prices charge an exclusive job for its whole hosts") {
  const Instance instance = cluster_with(std::vector(100, std::array{8, 0, 0}),
                                         std::vector(1000, Ask{.slots = 3, .nodes = 2, .exclusive = true}));
  const optimum::Bounds bounds = optimum::bound_optimum(instance, {});
  CHECK(bounds.lower == 150);
  CHECK(bounds.upper == 150);
}

TEST_CASE("the linear program over shapes finds the prices at once") {
  // With 800 slots and 1,600 of memory, x + 4y <= 800 and 4x + y <= 1600: both bind, at prices of 1/5 each.
  std::vector<Ask> asks(1000, {.slots = 1, .memory = 4});
  asks.resize(2000, {.slots = 4, .memory = 1});
  Instance instance = cluster_with(std::vector(10, std::array{80, 160, 0}), asks);
  instance.rules.objective = Objective::jobs;
  const optimum::Relaxation relaxation(instance, optimum::Pools(instance, optimum::Merging::as_needed));
  const optimum::Packing packing = pack_for_prices(relaxation, 1);
  optimum::PriceSearch search(packing, 1, solve_by_shapes(instance, packing, 2));
  search.advance(1);
  CHECK(std::abs(search.bound() - 480) < 1e-3);
  CHECK(solve_by_shapes(instance, packing, 1).prices.empty());
}

TEST_CASE("the bottleneck is the resource that binds on the hosts that have it") {
  const std::vector<std::array<std::int32_t, 3>> hosts{{64, 64, 0}, {64, 64, 2}, {64, 64, 0}, {64, 64, 4}};
  const auto bottleneck_with = [&](const Ask& ask, std::size_t jobs) {
    return optimum::bound_optimum(cluster_with(hosts, std::vector(jobs, ask), Capacity::concurrent), {}).bottleneck;
  };
  const auto gpus = bottleneck_with({.memory = 1, .gpus = 1}, 20);
  REQUIRE(gpus);
  CHECK(gpus->resource == 1);
  CHECK(gpus->hosts == std::vector<HostId>{1, 3});
  const auto memory = bottleneck_with({.memory = 16}, 20);
  REQUIRE(memory);
  CHECK(memory->resource == 0);
  CHECK(memory->hosts.size() == 4);
  const auto slots = bottleneck_with({.slots = 32, .memory = 1}, 20);
  REQUIRE(slots);
  CHECK_FALSE(slots->resource);
  CHECK_FALSE(bottleneck_with({.memory = 1, .gpus = 1}, 6));
}

TEST_CASE("the least makespan counts each resource and lets jobs span hosts") {
  const auto least = [](const Ask& ask) {
    const Instance instance =
        cluster_with(std::vector(6, std::array{2, 8, 0}), std::vector(12, ask), Capacity::concurrent);
    return optimum::least_makespan(instance, std::vector(12, true));
  };
  CHECK(std::abs(least({.slots = 6, .nodes = any_nodes}) - 6) < 1e-6);
  CHECK(std::abs(least({.memory = 8}) - 2) < 1e-6);
  CHECK(std::abs(least({.slots = 3, .nodes = 3, .exclusive = true}) - 6) < 1e-6);
}

TEST_CASE("the bounds are close on overloaded clusters") {
  for (const Capacity capacity : {Capacity::horizon, Capacity::concurrent}) {
    const Instance instance =
        random_resource_load({.hosts = 50, .jobs = 8000, .capacity = capacity, .has_host_kinds = true});
    const optimum::Bounds bounds = optimum::bound_optimum(instance, {.threads = 2});
    CHECK(bounds.lower >= 0.95 * bounds.upper);
  }
}

TEST_CASE("the prices of resources are the same on any number of threads") {
  const Instance instance =
      random_resource_load({.jobs = 70'000, .has_distinct_demands = true, .has_host_kinds = true});
  const optimum::Relaxation relaxation(instance, optimum::Pools(instance, optimum::Merging::as_needed));
  const auto prices_on = [&](int threads) {
    const optimum::Packing packing = pack_for_prices(relaxation, threads);
    optimum::PriceSearch search(packing, threads);
    search.advance(4);
    return search.iterate().prices;
  };
  CHECK((prices_on(1) == prices_on(2)));
}

TEST_CASE("exchanges keep to the rules and never lose value") {
  double gained = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    const Instance instance = seed % 100 == 0
                                  ? random_resource_load({.hosts = 4, .jobs = 500, .has_distinct_demands = true}, seed)
                                  : tiny_instance(seed, features_drawn_for(seed));
    if (instance.is_plain()) {
      continue;
    }
    const optimum::Relaxation relaxation(instance, optimum::Pools(instance, optimum::Merging::connected));
    const Schedule swept = dispatch_with_resources(relaxation, guide_without_prices(relaxation), optimum::Starts::early,
                                                   optimum::Fit::tight, 1);
    REQUIRE(optimum::find_fault(instance, swept).value_or("none") == "none");
    for (const Schedule& before : {swept, optimum::empty_schedule(instance)}) {
      const Schedule after = optimum::improve_by_exchanges(instance, before, 1);
      REQUIRE(optimum::find_fault(instance, after).value_or("none") == "none");
      REQUIRE(value_of(instance, after) >= value_of(instance, before) - 1e-9);
      gained += value_of(instance, after) - value_of(instance, before);
    }
  }
  CHECK(gained > 0);
}

TEST_CASE("the checker finds overfilled resources and devices") {
  const auto fault = [](const Ask& ask, const Whereabouts& first, const Whereabouts& second) {
    return fault_with(cluster_with({{4, 8, 2}, {4, 8, 2}}, {ask, ask}, Capacity::concurrent), {first, second});
  };
  const Whereabouts first{{{0, 1}}};
  CHECK(fault({.memory = 4}, first, first) == "none");
  CHECK(fault({.memory = 5}, first, first) == "host h0 holds more than it has of 'memory'");
  CHECK(fault({.gpus = 0.5}, {{{0, 1}}, {1}}, {{{0, 1}}, {1}}) == "none");
  CHECK(fault({.gpus = 0.6}, {{{0, 1}}, {0}}, {{{0, 1}}, {1}}) == "none");
  CHECK(fault({.gpus = 0.6}, {{{0, 1}}, {1}}, {{{0, 1}}, {1}}) == "host h0 has an overfilled device of 'gpu'");
  CHECK(fault({.gpus = 1}, {{{0, 1}}, {2}}, first) == "job 0 does not have the devices that it asks for");
  CHECK(fault({.gpus = 2}, {{{0, 1}}, {1}}, first) == "job 0 does not have the devices that it asks for");
  CHECK(fault({.gpus = 2}, {{{0, 1}}, {1, 1}}, first) == "job 0 lists a device twice");
  CHECK(fault({}, first, {{{0, 1}}, {0}}) == "job 1 has devices that it does not ask for");
  CHECK(fault({.gpus = 2, .exclusive = true}, first, {{{1, 1}}}) == "none");
  CHECK(fault({.exclusive = true}, first, first) == "host h0 is shared with an exclusive job");
}

TEST_CASE("the checker holds a job on several hosts to its split and its slowest host") {
  Instance instance = cluster_with({{4, 8, 0}, {4, 8, 0}, {4, 8, 0}}, {{.slots = 5, .nodes = 2}}, Capacity::concurrent);
  CHECK(fault_with(instance, {{{{2, 2}, {0, 3}}}}) == "none");
  CHECK(fault_with(instance, {{{{2, 1}, {0, 4}}}}) == "job 0 has its slots split unevenly");
  CHECK(fault_with(instance, {{{{2, 2}, {0, 2}}}}) == "job 0 does not have the slots that it asks for");
  CHECK(fault_with(instance, {{{{0, 2}, {0, 3}}}}) == "job 0 has the wrong number of hosts");
  CHECK(fault_with(instance, {{{{0, 2}, {1, 2}, {2, 1}}}}) == "job 0 has the wrong number of hosts");
  instance.hosts[1].speed = 0.5;
  CHECK(fault_with(instance, {{{{0, 2}, {1, 3}}}}) == "job 0 completes without running for its time");
  instance.outages = {{2, 0.5, 2}};
  CHECK(fault_with(instance, {{{{0, 2}, {2, 3}}}}) == "job 0 runs while its host is down");
  instance.details.fails = {true};
  CHECK(fault_with(instance, {{{{0, 2}, {2, 3}}}}) == "job 0 completes although it fails");
}
