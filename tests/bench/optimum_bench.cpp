#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "optimum/b_matching.hpp"
#include "tests/bench/bench.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/optimum/flow_problem.hpp"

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

void require_equal(double ours, std::int64_t lemons) {
  if (ours != static_cast<double>(lemons)) {
    throw std::runtime_error(fmt::format("the optimum is {}, but LEMON's is {}", ours, lemons));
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

void exact_optimum() {
  double product = 1;
  for (const auto& [name, load] : matching_loads) {
    const Instance instance = testing::random_load(load);
    const double seconds = matching_seconds(instance);
    const double value = optimum::maximum_b_matching(instance).value;
    const FlowSolvers lemon(testing::flow_problem(instance, load.jobs));
    const double baseline = measure([&] { require_equal(value, lemon.most_jobs()); }, 1).seconds;
    expect_at_least(fmt::format("1,000,000 jobs, {}: times as fast as LEMON's Preflow", name), baseline / seconds, 10,
                    both(seconds, baseline));
    product *= baseline / seconds;
  }
  expect_at_least("their geometric mean", std::pow(product, 1.0 / std::size(matching_loads)), 20, "");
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
    expect_cheap_timeline(name, testing::random_load(load), 3);
  }
  const Instance even = testing::random_load(matching_loads[0].load);
  expect_cheap_timeline("4 weights", with_weights(even, 4), 1);
  expect_cheap_timeline("1,000 weights", with_weights(even, 1000), 1);
}

const Case exact_case("optimum-exact", exact_optimum);
const Case weighted_case("optimum-weighted", weighted_optimum);
const Case timeline_case("optimum-timeline", timeline_optimum);

}  // namespace
}  // namespace slotsim::bench
