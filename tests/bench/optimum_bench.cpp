#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <functional>
#include "engine/simulate.hpp"
#include "model/demand/demand_stats.hpp"
#include "optimum/bounds.hpp"
#include "optimum/matching/b_matching.hpp"
#include "policies/registry.hpp"
#include "support/worker.hpp"
#include "tests/bench/bench.hpp"
#include "tests/bench/plain_matching.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/optimum/loads.hpp"
#include "tests/optimum/matching/flow_problem.hpp"

namespace slotsim::bench {
namespace {

using testing::FlowSolvers;
using testing::Load;

struct NamedLoad {
  const char* name;
  Load load;
};

constexpr std::size_t million = 1'000'000;
constexpr NamedLoad matching_loads[] = {
    {"even", {.hosts = 10'000, .slots = 100, .jobs = million}},
    {"skewed", {.hosts = 10'000, .slots = 100, .jobs = million, .skew = 0.8}},
    {"overloaded", {.hosts = 10'000, .slots = 50, .jobs = million}},
    {"b = 4", {.hosts = 250'000, .slots = 4, .jobs = million}},
};

void require_equal(double ours, std::int64_t baseline) {
  if (ours != static_cast<double>(baseline)) {
    throw std::runtime_error(fmt::format("the optimum is {}, but the baseline's is {}", ours, baseline));
  }
}

double matching_seconds(const Instance& instance, std::size_t prefixes = 0, int repeats = 3) {
  std::vector<std::size_t> sizes;
  for (std::size_t point = 1; point <= prefixes; ++point) {
    sizes.push_back(instance.jobs.size() * point / prefixes);
  }
  return measure([&] { static_cast<void>(optimum::maximum_b_matching(instance, sizes)); }, repeats).seconds;
}

Instance with_weights(Instance instance, int distinct) {
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    instance.hosts[host].weight = 1 + (host * 7919) % distinct;
  }
  return instance;
}

std::string both(double seconds, double baseline) {
  return fmt::format("{:.3f} s against {:.3f} s", seconds, baseline);
}

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Nothing if it has not finished within `patience` seconds.
std::optional<double> seconds_within(double patience, const std::function<void()>& work) {
  support::Worker worker([&](support::Outbox& outbox) {
    const auto start = std::chrono::steady_clock::now();
    work();
    outbox.send(seconds_since(start));
  });
  if (support::Worker::first_ready({&worker}, std::chrono::milliseconds(std::llround(1000 * patience))) != 0) {
    return std::nullopt;
  }
  double seconds = 0;
  worker.receive(seconds);
  return seconds;
}

// Returns the speed-up. A baseline can take minutes, so it is stopped early; the true speed-up is then higher.
double expect_faster(const std::string& what, double seconds, double target, const std::function<void()>& baseline) {
  const double patience = std::max(9.0, 12 * seconds);
  const std::optional<double> finished = seconds_within(patience, baseline);
  double theirs = finished.value_or(patience);
  if (theirs < patience / 3) {  // the fastest of three, like ours
    theirs = std::min(theirs, measure(baseline, 2).seconds);
  }
  expect_at_least(what, theirs / seconds, target, both(seconds, theirs) + (finished ? "" : ", when it was stopped"));
  return theirs / seconds;
}

void exact_optimum() {
  double over_plain = 1;
  double over_preflow = 1;
  for (const auto& [name, load] : matching_loads) {
    const Instance instance = testing::random_load(load);
    const double seconds = matching_seconds(instance);
    const double value = optimum::maximum_b_matching(instance).value;
    over_plain *= expect_faster(fmt::format("1,000,000 jobs, {}: times as fast as greedy + BFS", name), seconds, 0.5,
                                [&] { require_equal(value, PlainMatching(instance).most_jobs()); });
    const FlowSolvers lemon(testing::flow_problem(instance, instance.jobs.size()));
    over_preflow *= expect_faster(fmt::format("1,000,000 jobs, {}: times as fast as LEMON's Preflow", name), seconds,
                                  10, [&] { require_equal(value, lemon.most_jobs()); });
  }
  const double root = 1.0 / std::size(matching_loads);
  expect_at_least("geometric mean against greedy + BFS", std::pow(over_plain, root), 1, "");
  expect_at_least("geometric mean against LEMON's Preflow", std::pow(over_preflow, root), 20, "");
}

void weighted_optimum() {
  const Instance instance = with_weights(testing::random_load({.hosts = 2000, .slots = 110, .jobs = 200'000}), 1000);
  const double seconds = matching_seconds(instance);
  const double value = optimum::maximum_b_matching(instance).value;
  const FlowSolvers lemon(testing::flow_problem(instance, instance.jobs.size()));
  double baseline = never;
  for (const auto method : {testing::CostMethod::network_simplex, testing::CostMethod::cost_scaling}) {
    baseline = std::min(baseline, measure([&] { require_equal(value, lemon.most_weight(method)); }, 1).seconds);
  }
  expect_at_least("200,000 jobs, 1,000 weights: times as fast as LEMON's min-cost flow", baseline / seconds, 10,
                  both(seconds, baseline));
}

void expect_cheap_timeline(const std::string& name, const Instance& instance, int repeats) {
  const double seconds = matching_seconds(instance, 200, repeats);
  const double baseline = matching_seconds(instance, 0, repeats);
  expect_at_most(fmt::format("200 prefixes, {}: time over one optimum's", name), seconds / baseline, 3,
                 both(seconds, baseline));
}

void timeline_optimum() {
  for (const auto& [name, load] : matching_loads) {
    expect_cheap_timeline(name, testing::random_load(load), 2);
  }
  const Instance even = testing::random_load(matching_loads[0].load);
  expect_cheap_timeline("4 weights", with_weights(even, 4), 3);
  expect_cheap_timeline("30 weights", with_weights(even, 30), 3);
  expect_cheap_timeline("1,000 weights", with_weights(even, 1000), 3);
  const Instance small_hosts = testing::random_load({.hosts = 50'000, .slots = 4, .jobs = 200'000});
  expect_cheap_timeline("1,000 weights, b = 4", with_weights(small_hosts, 1000), 3);
}

double policy_seconds(const Instance& instance) {
  const DemandStats demand_stats = demand_stats_of(instance);
  const policies::PolicySpec spec{.name = "weighted-assignment-vc", .label = "vc"};
  const policies::PolicyInputs inputs{instance, demand_stats, 1, {}};
  return measure([&] { static_cast<void>(engine::simulate(instance, policies::make_policy(spec, inputs)->policy())); })
      .seconds;
}

// Returns the seconds that it took.
double expect_narrow_bracket(const std::string& name, const Instance& instance) {
  const auto start = std::chrono::steady_clock::now();
  const optimum::Bounds bounds = optimum::bound_optimum(instance, {.threads = support::available_cores()});
  const double seconds = seconds_since(start);
  expect_at_least(name + ": lower over upper, in percent", 100 * bounds.lower / bounds.upper, 97,
                  fmt::format("{:.2f} s", seconds));
  return seconds;
}

void bounded_optimum() {
  const Instance tenth = testing::random_traffic({.hosts = 1000, .slots = 16, .jobs = million / 10});
  const Instance whole = testing::random_traffic({.hosts = 1000, .slots = 16, .jobs = million});
  const double tenth_seconds = expect_narrow_bracket("100,000 jobs", tenth);
  const double seconds = expect_narrow_bracket("1,000,000 jobs", whole);
  const double baseline = policy_seconds(whole);
  expect_at_most("1,000,000 jobs: time over one policy's", seconds / baseline, 50, both(seconds, baseline));
  expect_at_most("ten times the jobs: time over the smaller's", seconds / tenth_seconds, 15,
                 both(seconds, tenth_seconds));
}

const Case bracket_case("optimum-bounds", bounded_optimum);
const Case exact_case("optimum-exact", exact_optimum);
const Case weighted_case("optimum-weighted", weighted_optimum);
const Case timeline_case("optimum-timeline", timeline_optimum);

}  // namespace
}  // namespace slotsim::bench
