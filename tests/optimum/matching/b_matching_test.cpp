#include "optimum/matching/b_matching.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

#include "model/schedule.hpp"
#include "optimum/matching/heaviest_first.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/optimum/matching/flow_problem.hpp"

using namespace slotsim;
using namespace slotsim::testing;
using optimum::maximum_b_matching;
using optimum::MaximumMatching;

namespace {

// Narrow and wide sets, some of them shared by many jobs, at about full load.
Instance random_graph(std::uint64_t seed, int most_hosts, int most_weight, int slots_limit = 9) {
  Random random(seed);
  std::vector<std::int32_t> slots(between(random, 1, most_hosts));
  const int most_slots = between(random, 1, slots_limit);
  std::ranges::generate(slots, [&] { return between(random, 0, most_slots); });
  Instance instance = with_hosts(slots);
  for (Host& host : instance.hosts) {
    host.weight = between(random, 1, most_weight);
  }
  const int widest = seed % 3 == 0 ? 30 : between(random, 1, 5);
  const auto jobs = static_cast<std::size_t>(between(random, 0, 3 * static_cast<int>(instance.total_slots()) / 2 + 2));
  while (instance.jobs.size() < jobs) {
    const std::size_t among = seed % 2 == 0 ? slots.size() : between(random, 1, static_cast<int>(slots.size()));
    const auto hosts = some_hosts(random, among, between(random, 0, widest));
    for (int copies = random() % 8 == 0 ? between(random, 1, 20) : 1; copies > 0; --copies) {
      add_job(instance, hosts);
    }
  }
  return instance;
}

std::int64_t lemon_jobs(const Instance& instance, std::size_t jobs) {
  return FlowSolvers(flow_problem(instance, jobs)).most_jobs();
}

double lemon_value(const Instance& instance, std::size_t jobs) {
  return static_cast<double>(FlowSolvers(flow_problem(instance, jobs)).most_weight(CostMethod::network_simplex));
}

bool is_real(const Instance& instance, const MaximumMatching& matching) {
  std::vector<int> used(instance.hosts.size());
  Schedule schedule;
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    const HostId host = matching.host_of_job.at(job);
    if (host != no_host && (!std::ranges::binary_search(instance.eligible_hosts(job), host) ||
                            ++used[host] > instance.hosts[host].slots)) {
      return false;
    }
    schedule.placements.push_back({.host = host, .outcome = host == no_host ? Outcome::rejected : Outcome::completed});
  }
  return value_of(instance, schedule) == matching.value;
}

bool fills_heaviest_first(const Instance& instance) {
  std::set<double> weights;
  for (const Host& host : instance.hosts) {
    weights.insert(host.weight);
  }
  return optimum::HeaviestFirst::suits(instance, weights.size());
}

std::vector<std::size_t> tenths_of(const Instance& instance) {
  std::vector<std::size_t> sizes;
  for (std::size_t tenths = 1; tenths <= 10; ++tenths) {
    sizes.push_back(instance.jobs.size() * tenths / 10);
  }
  return sizes;
}

void require_optimal_prefixes(const Instance& instance, const std::vector<std::size_t>& sizes) {
  const MaximumMatching matching = maximum_b_matching(instance, sizes);
  REQUIRE(is_real(instance, matching));
  REQUIRE(matching.prefixes.size() == sizes.size());
  for (std::size_t index = 0; index < sizes.size(); ++index) {
    REQUIRE(matching.prefixes[index].value == lemon_value(instance, sizes[index]));
    REQUIRE(matching.prefixes[index].placed == lemon_jobs(instance, sizes[index]));
  }
  REQUIRE(matching.bottleneck == maximum_b_matching(instance).bottleneck);
}

// Every host is full but the last, and the late jobs can only push the others down the line.
Instance chain(int hosts, int slots) {
  Instance instance = with_hosts(std::vector<std::int32_t>(hosts, slots));
  for (int host = hosts - 2; host >= 0; --host) {
    instance.hosts[host].weight = 2;
  }
  for (HostId host = 0; host + 1 < instance.hosts.size(); ++host) {
    for (int copy = 0; copy < slots; ++copy) {
      add_job(instance, {host, host + 1});
    }
  }
  for (int copy = 0; copy <= slots; ++copy) {
    add_job(instance, {0});
  }
  return instance;
}

}  // namespace

TEST_CASE("the matching is a real placement with the value of LEMON's min-cost flow") {
  for (const int most_weight : {1, 2, 5, 1000}) {
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
      CAPTURE(most_weight, seed);
      const Instance instance = random_graph(seed, seed < 280 ? 50 : 600, most_weight);
      const MaximumMatching matching = maximum_b_matching(instance);
      REQUIRE(is_real(instance, matching));
      REQUIRE(matching.value == lemon_value(instance, instance.jobs.size()));
    }
  }
}

TEST_CASE("each prefix has the optimum that LEMON finds for its jobs alone") {
  for (const int most_weight : {1, 3, 1000}) {
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
      CAPTURE(most_weight, seed);
      const Instance instance = random_graph(seed, seed < 140 ? 50 : 400, most_weight);
      const std::size_t jobs = instance.jobs.size();
      require_optimal_prefixes(instance, {0, jobs / 4, jobs / 2, jobs / 2, 2 * jobs / 3, 5 * jobs / 6, jobs});
    }
  }
}

TEST_CASE("filling the heaviest slots first gives LEMON's optimum for each prefix of an uneven graph") {
  int tried = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    const Instance instance = random_graph(seed, 50, 1000, 200);
    if (fills_heaviest_first(instance)) {
      require_optimal_prefixes(instance, tenths_of(instance));
      ++tried;
    }
  }
  CHECK(tried > 30);
}

TEST_CASE("filling the heaviest slots first gives LEMON's optimum where its searches give up") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::int32_t slots = std::array{1, 4, 40}[seed % 3];
    Instance instance = random_load({.hosts = static_cast<std::size_t>(3000 / slots),
                                     .slots = slots,
                                     .jobs = 3600,
                                     .candidates = 2 + seed % 4,
                                     .skew = seed < 6 ? 0 : 0.7,
                                     .seed = seed});
    for (Host& host : instance.hosts) {
      host.weight = between(random, 1, 2000);
    }
    REQUIRE(fills_heaviest_first(instance));
    require_optimal_prefixes(instance, tenths_of(instance));
  }
}

TEST_CASE("searches from the free slots that meet the trees of the waiting jobs give LEMON's optimum") {
  for (const std::int32_t slots : {2, 4}) {
    Instance instance =
        random_load({.hosts = static_cast<std::size_t>(12'000 / slots), .slots = slots, .jobs = 12'000});
    Random random(slots);
    for (Host& host : instance.hosts) {
      host.weight = between(random, 1, 1000);
    }
    REQUIRE(fills_heaviest_first(instance));
    std::vector<std::size_t> sizes;
    for (std::size_t size = 100; size <= 12'000; size += 100) {
      sizes.push_back(size);
    }
    const MaximumMatching matching = maximum_b_matching(instance, sizes);
    CHECK(is_real(instance, matching));
    for (const std::size_t point : {69, 89, 119}) {
      CHECK(matching.prefixes[point].value == lemon_value(instance, sizes[point]));
    }
  }
}

TEST_CASE("the bottleneck is the hosts where one more slot places one more job") {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Instance instance = random_graph(seed, 25, seed % 5 < 2 ? 1 : 9);
    const std::size_t jobs = instance.jobs.size();
    const std::int64_t placed = lemon_jobs(instance, jobs);
    std::vector<HostId> expected;
    for (HostId host = 0; host < instance.hosts.size(); ++host) {
      ++instance.hosts[host].slots;
      if (lemon_jobs(instance, jobs) > placed) {
        expected.push_back(host);
      }
      --instance.hosts[host].slots;
    }
    REQUIRE(maximum_b_matching(instance).bottleneck == expected);
    REQUIRE(maximum_b_matching(instance, std::vector{jobs / 2}).bottleneck == expected);
  }
}

TEST_CASE("long augmenting paths fill every slot of a chain") {
  for (const auto& [hosts, slots] : {std::pair(100'000, 1), std::pair(200, 200)}) {
    const Instance instance = chain(hosts, slots);
    const MaximumMatching matching = maximum_b_matching(instance);
    CHECK(is_real(instance, matching));
    CHECK(matching.value == (2 * hosts - 1) * slots);
    CHECK(matching.bottleneck == std::vector<HostId>{0});
  }
}

TEST_CASE("memory follows the jobs when hosts have a billion slots") {
  Instance instance = with_hosts(std::vector<std::int32_t>(2000, 1'000'000'000));
  std::vector<HostId> all(2000);
  std::iota(all.begin(), all.end(), 0);
  add_job(instance, all);
  instance.jobs.resize(50'000, instance.jobs[0]);
  CHECK(maximum_b_matching(instance).value == 50'000);
}

TEST_CASE("an instance without hosts or without jobs has a matching of no value") {
  Instance no_hosts;
  add_job(no_hosts, {});
  CHECK(maximum_b_matching(no_hosts).host_of_job == std::vector{no_host});
  CHECK(maximum_b_matching(with_hosts({3, 0})).value == 0);
}
