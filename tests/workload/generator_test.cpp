#include "workload/generator.hpp"

#include <cmath>
#include <map>
#include <numbers>

#include "model/demand/demand_stats.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"
#include "workload/candidate_draw.hpp"
#include "workload/failures.hpp"
#include "workload/kd_graph.hpp"

namespace slotsim::workload {
namespace {

using testing::with_hosts;

double share_below(const Distribution& durations, double limit) {
  constexpr int draws = 40'000;
  Random random(5);
  int below = 0;
  for (int draw = 0; draw < draws; ++draw) {
    below += durations.draw(random) < limit ? 1 : 0;
  }
  return static_cast<double>(below) / draws;
}

// The number of arrivals in each of `windows` equal stretches of time.
std::vector<double> arrival_counts(const ArrivalPattern& pattern, double width, std::size_t windows) {
  Arrivals arrivals(pattern, 3);
  std::vector<double> counts(windows);
  for (auto window = static_cast<std::size_t>(arrivals.next() / width); window < windows;
       window = static_cast<std::size_t>(arrivals.next() / width)) {
    ++counts[window];
  }
  return counts;
}

std::pair<double, double> mean_and_variance(const std::vector<double>& counts) {
  double sum = 0;
  double squares = 0;
  for (const double count : counts) {
    sum += count;
    squares += count * count;
  }
  const double mean = sum / static_cast<double>(counts.size());
  return {mean, squares / static_cast<double>(counts.size()) - mean * mean};
}

}  // namespace

TEST_CASE("each law of durations has its textbook distribution function") {
  using Law = Distribution::Law;
  CHECK(share_below({Law::constant, 7}, 7) == 0);
  CHECK(share_below({Law::constant, 7}, 7.001) == 1);
  CHECK(share_below({Law::exponential, 10}, 20) == Approx(1 - std::exp(-2)).margin(0.01));
  CHECK(share_below({Law::uniform, 10, 50}, 20) == Approx(0.25).margin(0.01));
  CHECK(share_below({Law::lognormal, 10, 2}, 10) == Approx(0.5).margin(0.01));
  CHECK(share_below({Law::lognormal, 10, 2}, 10 * std::exp(2)) == Approx(0.8413).margin(0.01));
  CHECK(share_below({Law::pareto, 10, 1.5}, 10) == 0);
  CHECK(share_below({Law::pareto, 10, 1.5}, 40) == Approx(1 - 0.125).margin(0.01));
}

TEST_CASE("Poisson arrivals have a variance equal to their mean and bursts keep the mean") {
  const auto [mean, variance] = mean_and_variance(arrival_counts({.rate = 2}, 5, 20'000));
  CHECK(mean == Approx(10).epsilon(0.01));
  CHECK(variance == Approx(10).epsilon(0.05));

  // A fifth of the time at 6 times the calm rate of 1: the two-state process has a variance of
  // mean + 2 (5^2 x 0.2 x 0.8) (t / r - (1 - exp(-r t)) / r^2), where r is the sum of the switching rates.
  const double switching = 1.0 / 20 + 1.0 / 80;
  const auto [bursty_mean, bursty_variance] = mean_and_variance(
      arrival_counts({.rate = 2, .burst_factor = 6, .burst_every = 100, .burst_length = 20}, 5, 100'000));
  CHECK(bursty_mean == Approx(10).epsilon(0.03));
  CHECK(bursty_variance ==
        Approx(10 + 8 * (5 / switching - (1 - std::exp(-5 * switching)) / switching / switching)).epsilon(0.06));
}

TEST_CASE("a daily cycle follows a cosine around its peak") {
  const std::vector<double> hours =
      arrival_counts({.rate = 2, .daily_swing = 0.5, .daily_peak = 14.5 * 3600}, 3600, 24);
  for (std::size_t hour = 0; hour < hours.size(); ++hour) {
    const double angle = (static_cast<double>(hour) - 14) * std::numbers::pi / 12;
    CHECK(hours[hour] == Approx(7200 * (1 + 0.5 * std::cos(angle))).epsilon(0.06));
  }
}

TEST_CASE("skewed candidates are a Zipf draw without replacement") {
  constexpr int draws = 60'000;
  CandidateDraw candidates({10, 20, 30}, 2, 1);
  Random random(1);
  std::map<HostId, double> left_out;
  for (int draw = 0; draw < draws; ++draw) {
    const std::span<const HostId> pair = candidates.draw(random);
    left_out[60 - pair[0] - pair[1]] += 1.0 / draws;
  }
  // Weights 6, 3 and 2: the chance of the two orders of each pair.
  CHECK(left_out[30] == Approx(6.0 / 11 * 3 / 5 + 3.0 / 11 * 6 / 8).margin(0.01));
  CHECK(left_out[20] == Approx(6.0 / 11 * 2 / 5 + 2.0 / 11 * 6 / 9).margin(0.01));
  CHECK(left_out[10] == Approx(3.0 / 11 * 2 / 8 + 2.0 / 11 * 3 / 9).margin(0.01));
}

TEST_CASE("the steepest skew still draws distinct hosts at once") {
  CandidateDraw candidates({0, 1, 2, 3, 4, 5, 6, 7}, 7, 20);
  Random random(1);
  for (int draw = 0; draw < 1000; ++draw) {
    const std::span<const HostId> hosts = candidates.draw(random);
    REQUIRE(std::ranges::adjacent_find(hosts, std::greater_equal()) == hosts.end());
  }
}

TEST_CASE("another model is not offered as the spelling of a label's value") {
  const auto [wanted, hint] = GENERATE(table<std::string, std::string>({{"V100", ""},
                                                                        {"V100M32", ""},
                                                                        {"P10", ""},
                                                                        {"p100", "; did you mean 'P100'?"},
                                                                        {"Telsa-T4", "; did you mean 'Tesla-T4'?"}}));
  Instance instance = with_hosts({1, 1, 1});
  instance.hosts[0].labels = {{"gpu", "P100"}};
  instance.hosts[1].labels = {{"gpu", "V100M16"}};
  instance.hosts[2].labels = {{"gpu", "Tesla-T4"}};
  const Generator generator{.count = 1, .classes = {{.name = "picky", .requirements = {{"gpu", {wanted, "P100"}}}}}};
  CHECK(generate(generator, 1, instance) == std::vector<std::string>{"no host has gpu '" + wanted + "'" + hint});
}

TEST_CASE("classes come by their shares and every requirement must match") {
  Instance instance = with_hosts({1, 1, 1, 1});
  instance.hosts[0].labels = {{"gpu", "A"}, {"zone", "x"}};
  instance.hosts[1].labels = {{"gpu", "B"}, {"zone", "x"}};
  instance.hosts[2].labels = {{"gpu", "B"}, {"zone", "y"}};
  const Generator generator{.count = 20'000,
                            .classes = {{.name = "picky", .requirements = {{"gpu", {"A", "B", "C"}}, {"zone", {"x"}}}},
                                        {.name = "easy", .share = 3}}};
  CHECK(generate(generator, 1, instance) == std::vector<std::string>{"no host has gpu 'C'"});
  const std::vector<std::int64_t> demand = demand_stats_of(instance).demand;
  CHECK((demand[0] == 20'000 && demand[1] == 20'000 && demand[2] == demand[3]));
  CHECK(static_cast<double>(demand[3]) == Approx(15'000).epsilon(0.02));
  CHECK(instance.sets.size() == 2);
  CHECK(mix_of(generator, 1, instance).types.at(0).share == 0.25);
}

TEST_CASE("more hosts leave the arrivals and durations as they were") {
  const Generator generator{.count = 200,
                            .classes = {{.durations = {Distribution::Law::exponential, 5}, .candidates = 2}}};
  Instance few = with_hosts({1, 1, 1});
  Instance many = with_hosts(std::vector<std::int32_t>(50, 1));
  generate(generator, 9, few);
  generate(generator, 9, many);
  CHECK(std::ranges::equal(few.jobs, many.jobs, {}, &Job::arrival, &Job::arrival));
  CHECK(std::ranges::equal(few.jobs, many.jobs, {}, &Job::duration, &Job::duration));
}

TEST_CASE("a kd-graph offers each host k times its slots and no job has more than d hosts") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const KdGraph graph{.k = testing::between(random, 1, 5), .d = testing::between(random, 1, 6)};
    std::vector<std::int32_t> slots(testing::between(random, 1, 8));
    std::ranges::generate(slots, [&] { return testing::between(random, 0, 20); });
    EligibleSets sets;
    std::vector<std::int64_t> offers(slots.size());
    for (const SetId set : draw_kd_graph(graph, seed, with_hosts(slots).hosts, sets)) {
      REQUIRE((!sets[set].empty() && std::ssize(sets[set]) <= graph.d));
      REQUIRE(std::ranges::adjacent_find(sets[set], std::greater_equal()) == sets[set].end());
      std::ranges::for_each(sets[set], [&](HostId host) { ++offers[host]; });
    }
    REQUIRE(
        std::ranges::equal(offers, slots, [&](std::int64_t got, std::int32_t has) { return got == graph.k * has; }));
  }
}

TEST_CASE("random outages take mttr over mttf plus mttr of the time") {
  Instance instance = with_hosts({1, 1}, Capacity::concurrent);
  testing::add_job(instance, {0}, 1e6, 0);
  double down = 0;
  for (const Outage& outage : outages_of({.random = RandomOutages{90, 10, {{"h1"}}}}, 1, instance)) {
    REQUIRE(outage.host == 1);
    down += outage.up - outage.down;
  }
  CHECK(down == Approx(1e5).epsilon(0.05));
}

}  // namespace slotsim::workload
