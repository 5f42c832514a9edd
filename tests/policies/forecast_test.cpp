#include <algorithm>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "optimum/matching/b_matching.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/policies/drawn_graph.hpp"
#include "tests/policies/rig.hpp"

using namespace slotsim;
using namespace slotsim::policies;
using namespace slotsim::testing;

namespace {

const PolicySpec learning = spec_of("forecast", {{"mix", "learned"}});

// The mix of other jobs from the same source.
JobMix sampled_mix(Load load, std::size_t sample) {
  const auto jobs = static_cast<std::int64_t>(std::exchange(load.jobs, sample));
  ++load.seed;
  return {mix_of(random_load(load)).types, jobs};
}

Played forecast_with(const Instance& instance, const JobMix& mix) {
  return Rig(instance, spec_of("forecast"), 1, mix).play();
}

}  // namespace

TEST_CASE("forecast saves a host for the jobs that will need it") {
  const int b = GENERATE(1, 10, 1000);
  const Instance instance = with_hosts({2 * b, b});
  const JobMix mix{{{{0, 1}, 1, 0.25}, {{0}, 1, 0.75}}, 3 * b};
  CHECK(Rig(instance, spec_of("forecast"), 1, mix).ask({0, 1}) == 1);
}

TEST_CASE("forecast takes the heavy host unless other jobs will fill it") {
  Instance instance = with_hosts({20, 20});
  instance.hosts[1].weight = 3;
  const std::vector<JobType> types{{{0, 1}, 1, 0.1}, {{1}, 1, 0.9}};
  CHECK(Rig(instance, spec_of("forecast"), 1, {types, 8}).ask({0, 1}) == 1);
  CHECK(Rig(instance, spec_of("forecast"), 1, {types, 60}).ask({0, 1}) == 0);
}

TEST_CASE("changing the jobs to come changes none of forecast's choices") {
  const Load load{
      .hosts = 20, .slots = 8, .jobs = 200, .skew = 0.7, .capacity = GENERATE(Capacity::horizon, Capacity::concurrent)};
  const JobMix mix = sampled_mix(load, 300);
  Instance instance = random_load(load);
  const std::vector<HostId> before = forecast_with(instance, mix).hosts;
  for (JobId job = 100; job < 200; ++job) {
    instance.jobs[job].eligible = instance.jobs[job % 3].eligible;
  }
  const std::vector<HostId> after = forecast_with(instance, mix).hosts;
  CHECK(std::ranges::mismatch(before, after).in1 - before.begin() >= 100);
  CHECK(before != after);
}

TEST_CASE("forecast beats msvv on a skewed load with mixed capacities and weights") {
  const Load load{.hosts = 60, .jobs = 800, .skew = 0.7};
  Instance instance = random_load(load);
  Random random(4);
  for (Host& host : instance.hosts) {
    host.slots = between(random, 0, 32);
    host.weight = between(random, 1, 8);
  }
  const double value = forecast_with(instance, sampled_mix(load, 3000)).value;
  CHECK(value > play(instance, spec_of("msvv")).value);
  CHECK(value > 0.97 * optimum::maximum_b_matching(instance).value);
}

TEST_CASE("forecast keeps up with balance when its mix is far too thin") {
  const Load load{.hosts = 100, .slots = 40, .jobs = 4000};
  const Instance instance = random_load(load);
  CHECK(forecast_with(instance, sampled_mix(load, 60)).value > 0.995 * play(instance, spec_of("balance")).value);
}

TEST_CASE("forecast rejects fewer than balance when slots return") {
  const Load load{.hosts = 50, .jobs = 10'000, .skew = 0.5, .capacity = Capacity::concurrent};
  const Instance instance = random_load(load);
  CHECK(forecast_with(instance, sampled_mix(load, 2000)).placed > play(instance, spec_of("balance")).placed);
}

TEST_CASE("when slots return forecast keeps small heavy hosts for the jobs that have no other") {
  Instance instance =
      random_load({.hosts = 20, .slots = 8, .jobs = 8000, .capacity = Capacity::concurrent, .busy_share = 1.35});
  for (Host& host : instance.hosts) {
    host.weight = 2;
  }
  instance.hosts.push_back({.name = "spare", .slots = 600});
  std::vector<HostId> anywhere(instance.hosts.size());
  std::iota(anywhere.begin(), anywhere.end(), 0);
  for (JobId job = 0; job < instance.jobs.size(); job += 3) {
    instance.jobs[job].eligible = instance.sets.intern(anywhere);
  }
  CHECK(8000 - play(instance, spec_of("forecast")).placed < 2 * (8000 - play(instance, spec_of("balance")).placed));
}

TEST_CASE("forecast that learns the mix is told nothing, and is not swayed by the jobs to come") {
  Instance instance = random_load({.hosts = 20,
                                   .slots = 8,
                                   .jobs = 200,
                                   .skew = 0.7,
                                   .capacity = GENERATE(Capacity::horizon, Capacity::concurrent)});
  const Played before = play(instance, learning);
  instance.jobs.resize(100);
  CHECK(std::ranges::equal(play(instance, learning).hosts, std::span(before.hosts).first(100)));
  CHECK(before.account.knows.empty());
}

TEST_CASE("forecast learns which host is scarce") {
  Instance instance = with_hosts({100, 100});
  for (int job = 0; job < 200; ++job) {
    add_job(instance, job % 2 == 0 ? std::vector<HostId>{0} : std::vector<HostId>{0, 1});
  }
  CHECK(play(instance, learning).placed >= 198);
  CHECK(play(instance, spec_of("first-fit")).placed == 150);
}

TEST_CASE("forecast that learns the mix fills hosts in order while no job tells them apart") {
  Instance instance = with_hosts({4, 4, 4}, GENERATE(Capacity::horizon, Capacity::concurrent));
  for (const std::int32_t slots : {1, 1, 2, 1, 4}) {
    add_job(instance, {0, 1, 2}, 0, 10, slots);
  }
  CHECK(play(instance, learning).hosts == std::vector<HostId>{0, 0, 0, 1, 2});
}

TEST_CASE("forecast that learns the mix keeps up with the simple rules on random loads") {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    Instance instance = random_load({.hosts = 60,
                                     .jobs = seed % 2 == 0 ? 900U : 4000U,
                                     .skew = seed % 4 < 2 ? 0 : 0.7,
                                     .capacity = seed % 2 == 0 ? Capacity::horizon : Capacity::concurrent,
                                     .seed = seed});
    Random random(seed);
    for (Host& host : instance.hosts) {
      host.weight = seed < 4 ? 1 : between(random, 1, 8);
    }
    const double value = play(instance, learning).value;
    for (const char* other : {"first-fit", "balance", "msvv", "min-degree"}) {
      CAPTURE(seed, other);
      CHECK(value > 0.98 * play(instance, spec_of(other)).value);
    }
  }
}

// The best of the 16 algorithms of the online-stochastic-matching-library.
TEST_CASE("forecast beats the best published ratio on three public graphs") {
  SKIP_WITHOUT_DATA();
  const auto [file, best] = GENERATE(table<std::string, double>(
      {{"socfb-Caltech36.mtx", 0.929}, {"bio-CE-PG.mtx", 0.990}, {"econ-beause.mtx", 0.962}}));
  CHECK(ratios_on_graph(public_data("graphs/" + file), {spec_of("forecast")}, 3)[0] > best);
}
