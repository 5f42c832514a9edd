// The bounds and schedules for jobs that do not divide well: decision diagrams, cuts, bins and repacking.
#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "optimum/bounds.hpp"
#include "optimum/bounds/integer_program.hpp"
#include "optimum/bounds/proof.hpp"
#include "optimum/diagrams/diagram_search.hpp"
#include "optimum/patterns/bin_bound.hpp"
#include "optimum/patterns/repacking.hpp"
#include "optimum/schedule/feasibility.hpp"
#include "optimum/schedule/occupancy.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/optimum/brute_force.hpp"
#include "tests/optimum/loads.hpp"

using namespace slotsim;
using namespace slotsim::testing;

namespace {

constexpr optimum::Merging every_merging[] = {optimum::Merging::none, optimum::Merging::equal_hosts,
                                              optimum::Merging::connected};

Features wide_features(std::uint64_t seed) {
  Random random(seed * 31 + 7);
  const auto one_in = [&](unsigned odds) { return random() % odds == 0; };
  const bool horizon = one_in(5);
  const bool outages = !horizon && one_in(3);
  return {.horizon = horizon,
          .speeds_and_weights = one_in(2),
          .several_slots = true,
          .zero_lengths = one_in(4),
          .outages = outages,
          .time_limits = !horizon && one_in(4),
          .waiting = !horizon && one_in(3),
          .retries = outages && one_in(2),
          .activities = !horizon && one_in(6),
          .failing = one_in(4),
          .resources = one_in(2),
          .spanning = one_in(3)};
}

optimum::PriceSearch settled_prices(const optimum::Packing& packing) {
  optimum::PriceSearch search(packing, 1);
  for (int round = 0; round < 10; ++round) {
    search.advance(20);
  }
  return search;
}

double bound_from_prices(const optimum::Relaxation& relaxation) {
  const optimum::Packing packing = pack_for_prices(relaxation, 1);
  return proven_bound(relaxation, packing, settled_prices(packing), 1);
}

double bound_from_cuts(const optimum::Relaxation& relaxation) {
  return bound_from_prices(optimum::Relaxation(relaxation, optimum::HostCuts(relaxation)));
}

optimum::Relaxation relaxed(const Instance& instance, optimum::Merging merging = optimum::Merging::equal_hosts) {
  return {instance, optimum::Pools(instance, merging)};
}

struct FromDiagrams {
  double upper;
  Schedule schedule;  // real only if each pool is one host
};

FromDiagrams solve_by_diagrams(const optimum::Relaxation& relaxation) {
  const Instance& instance = relaxation.instance();
  const optimum::Packing packing = pack_point_constraints(relaxation, 1);
  const optimum::Diagrams diagrams = draw_diagrams(packing, 1e7).value_or(optimum::Diagrams{});
  REQUIRE(diagrams.layers.size() == packing.columns.size());
  optimum::DiagramSearch search(packing, diagrams, settled_prices(packing));
  for (const double blur : {0.3, 0.2, 0.1, 0.05, 0.03, 0.02}) {
    search.advance(optimum::DiagramSearch::Aim::bound, blur);
  }
  const double upper = search.bound();
  for (int sweep = 0; sweep < 8; ++sweep) {
    search.advance(optimum::DiagramSearch::Aim::plan, 0.3);
  }
  std::vector<HostId> hosts;
  for (const optimum::Choice& choice : search.plan(instance)) {
    hosts.push_back(choice.pool == optimum::no_pool ? no_host : relaxation.pools()[choice.pool].hosts[0]);
  }
  return {upper, optimum::schedule_on(instance, hosts)};
}

// Under horizon, for the most GPUs.
Instance gpus_with_shares(double devices, const std::vector<std::pair<int, double>>& counts_and_shares) {
  Instance instance = with_hosts({1000});
  instance.resources = {{"gpu", ResourceKind::devices}};
  instance.rules.objective_resource = 0;
  instance.hosts[0].resources = {devices};
  JobDemands demands{.resources = {{}}};
  for (const auto& [count, share] : counts_and_shares) {
    for (int copy = 0; copy < count; ++copy) {
      add_job(instance, {0});
      demands.resources[0].push_back(share);
    }
  }
  set_demands(instance, demands);
  return instance;
}

double range_of(const Instance& instance) {
  const optimum::Bounds bounds = optimum::bound_optimum(instance, {});
  return bounds.lower / bounds.upper;
}

}  // namespace

TEST_CASE("the best path of a host's diagram is its brute-force optimum") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    Instance instance = with_hosts({between(random, 2, 7)}, seed % 5 == 0 ? Capacity::horizon : Capacity::concurrent);
    for (int now = 0; instance.jobs.size() < 12; now += between(random, 0, 2)) {
      const int duration = between(random, 1, 6);
      add_job(instance, {0}, now, duration, between(random, 1, 5));
    }
    const optimum::Packing packing = pack_point_constraints(relaxed(instance), 1);
    std::vector<float> worths(packing.columns.size());
    std::ranges::transform(packing.columns, worths.begin(), &optimum::Column::worth);
    const optimum::Diagrams diagrams = draw_diagrams(packing, 1e6).value_or(optimum::Diagrams{});
    CAPTURE(seed);
    REQUIRE(packing.settled_worth + diagrams.best_paths(worths) == best_value_by_trial(instance));
  }
}

TEST_CASE("diagrams bound the brute-force optimum and their plans on single hosts are schedules") {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Features features = wide_features(seed);
    features.resources = features.spanning = features.waiting = false;
    const Instance instance = tiny_instance(seed, features);
    const double best = best_value_by_trial(instance);
    CAPTURE(seed, best);
    for (const optimum::Merging merging : every_merging) {
      const optimum::Relaxation relaxation = relaxed(instance, merging);
      if (relaxation.has_windows()) {
        continue;
      }
      const auto [upper, schedule] = solve_by_diagrams(relaxation);
      REQUIRE(upper >= best - 1e-9);
      if (merging == optimum::Merging::none && !features.activities && !features.zero_lengths) {
        REQUIRE(optimum::find_fault(instance, schedule).value_or("none") == "none");
      }
    }
  }
}

TEST_CASE("diagrams come within 3 percent of the optimum that Cbc proves from either side") {
  double lower = 0;
  double best = 0;
  double upper = 0;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const Instance instance =
        random_traffic({.hosts = 4, .slots = 4, .jobs = 36, .candidates = 2, .doublings = 2}, seed);
    const optimum::Relaxation relaxation = relaxed(instance, optimum::Merging::none);
    const optimum::WholeSolution solved = solve_whole(instance, pack_point_constraints(relaxation, 1), 0, 0, 1'000'000);
    const FromDiagrams found = solve_by_diagrams(relaxation);
    CAPTURE(seed);
    REQUIRE(found.upper >= solved.upper * (1 - 1e-9));
    lower += value_of(instance, found.schedule);
    best += solved.upper;
    upper += found.upper;
  }
  CHECK(lower >= 0.97 * best);
  CHECK(upper <= 1.03 * best);
}

TEST_CASE("diagrams are given up where many jobs fit together") {
  const Instance instance = random_traffic({.slots = 16, .jobs = 1000, .doublings = 2});
  CHECK_FALSE(draw_diagrams(pack_point_constraints(relaxed(instance), 1), 1e6).has_value());
}

TEST_CASE("cuts know that two jobs of 6 slots do not share a host of 10") {
  Instance instance = with_hosts({10, 10, 10}, Capacity::concurrent);
  for (const std::int32_t slots : {6, 6, 6, 6, 6, 1}) {
    add_job(instance, {0, 1, 2}, 0, 1, slots);
  }
  CHECK(bound_from_prices(relaxed(instance)) == 30);
  CHECK(bound_from_cuts(relaxed(instance)) == 19);
}

TEST_CASE("cuts never bound below the brute-force optimum and are often tighter than prices alone") {
  int tighter = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const Instance instance = tiny_instance(seed, wide_features(seed));
    const double best = best_value_by_trial(instance);
    CAPTURE(seed, best);
    for (const optimum::Merging merging : every_merging) {
      REQUIRE(bound_from_cuts(relaxed(instance, merging)) >= best - 1e-9);
    }
    tighter += bound_from_cuts(relaxed(instance)) < 0.99 * bound_from_prices(relaxed(instance)) ? 1 : 0;
  }
  CHECK(tighter >= 15);
}

TEST_CASE("bins know which shares fit on one device") {
  // 0.47 + 0.47 on 3 devices, 0.65 + 0.32 on 2, and 0.81 on the other 5.
  const Instance instance = gpus_with_shares(10, {{6, 0.47}, {2, 0.65}, {2, 0.32}, {20, 0.81}});
  const double best = 3 * 0.94 + 2 * 0.97 + 5 * 0.81;
  CHECK(bound_with_bins(relaxed(instance), 1000) == Approx(best));
  const Schedule nothing = optimum::empty_schedule(instance);
  CHECK(value_of(instance, optimum::repack(instance, nothing, never, 1).value_or(nothing)) == Approx(best));
}

TEST_CASE("bins round many sizes down and still hold a perfect packing") {
  std::vector<std::pair<int, double>> shares{{200, 0.9}};
  for (int device = 0; device < 50; ++device) {
    shares.emplace_back(1, (2003 + 57 * device) / 1e4);
    shares.emplace_back(1, (7997 - 57 * device) / 1e4);
  }
  const double bound = bound_with_bins(relaxed(gpus_with_shares(100, shares)), 10'000);
  CHECK(bound >= 50 + 50 * 0.9);
  CHECK(bound < 96);
}

TEST_CASE("under horizon bins and repacking lie on either side of the brute-force optimum") {
  int tighter = 0;
  double repacked = 0;
  double possible = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    const Features drawn = wide_features(seed);
    const Instance instance = tiny_instance(seed, {.horizon = true,
                                                   .speeds_and_weights = drawn.speeds_and_weights,
                                                   .several_slots = true,
                                                   .failing = drawn.failing,
                                                   .resources = seed % 5 > 0,
                                                   .spanning = drawn.spanning});
    const double best = best_value_by_trial(instance);
    CAPTURE(seed, best);
    for (const optimum::Merging merging : every_merging) {
      REQUIRE(bound_with_bins(relaxed(instance, merging), 1000) >= best - 1e-9);
    }
    tighter += bound_with_bins(relaxed(instance), 1000) < 0.99 * bound_from_prices(relaxed(instance)) ? 1 : 0;
    const Schedule start = optimum::bound_optimum(instance, {.effort = 0.001}).schedule;
    const Schedule packed = optimum::repack(instance, start, never, 1).value_or(start);
    REQUIRE(optimum::find_fault(instance, packed).value_or("none") == "none");
    REQUIRE(value_of(instance, packed) <= best + 1e-9);
    repacked += value_of(instance, packed);
    possible += best;
  }
  CHECK(tighter >= 10);
  CHECK(repacked >= 0.97 * possible);
}

TEST_CASE("repacking finds a perfect packing from nothing") {
  Instance instance = with_hosts(std::vector(30, 100));
  std::vector<HostId> all(30);
  std::iota(all.begin(), all.end(), 0);
  for (int copy = 0; copy < 10; ++copy) {
    for (const std::int32_t slots : {51, 26, 23, 44, 29, 27, 37, 32, 31, 60}) {
      add_job(instance, all, 0, 1, slots);
    }
  }
  const Schedule nothing = optimum::empty_schedule(instance);
  CHECK(value_of(instance, optimum::repack(instance, nothing, never, 1).value_or(nothing)) == 3000);
}

TEST_CASE("the two ends are within 3 percent where jobs take a quarter of a host or more") {
  CHECK(range_of(random_traffic({.slots = 4, .jobs = 3000, .doublings = 2})) >= 0.97);
}

TEST_CASE("the two ends are within 6 percent where most jobs take over half a host and may wait") {
  CHECK(range_of(with_sizes(random_traffic({.slots = 10, .jobs = 1000, .doublings = 2, .max_wait = 200}),
                            {6, 6, 6, 3, 1})) >= 0.94);
}

TEST_CASE("the two ends are within 1 percent for GPU shares of a few sizes") {
  CHECK(range_of(random_gpu_load(300)) >= 0.99);
}
