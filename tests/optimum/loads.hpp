// Large instances of the kinds that strain the bounds.
#pragma once

#include <array>
#include <cmath>
#include <numeric>

#include "tests/helpers/instances.hpp"

namespace slotsim::testing {

struct Traffic {
  std::size_t hosts = 20;
  std::int32_t slots = 8;
  std::size_t jobs = 4000;
  std::size_t candidates = 3;  // 0: every host
  double busy_share = 1.1;
  double sigma = 0;        // of lognormal durations; 0: exponential ones
  int doublings = 0;       // a job has 1, 2, 4 ... slots, up to 2 to this power
  double max_wait = 0;     // 0: no queue
  double up_time = never;  // between outages of 100 s
  Objective objective = Objective::utilization;
  Capacity capacity = Capacity::concurrent;
};

// Poisson arrivals, and durations with a mean of 100 s.
inline Instance random_traffic(const Traffic& traffic, std::uint64_t seed = 1) {
  Random random(seed);
  const auto exponential = [&](double mean) { return -mean * std::log(fraction(random)); };
  const auto lognormal = [&] {
    const double radius = std::sqrt(exponential(2));
    return 100 * std::exp(traffic.sigma * (radius * std::cos(2 * M_PI * fraction(random)) - traffic.sigma / 2));
  };
  Instance instance = with_hosts(std::vector(traffic.hosts, traffic.slots), traffic.capacity);
  instance.rules.objective = traffic.objective;
  if (traffic.max_wait > 0) {
    instance.rules.queue = {.max_wait = traffic.max_wait};
  }
  std::vector<HostId> all(traffic.hosts);
  std::iota(all.begin(), all.end(), 0);
  const SetId anywhere = traffic.candidates == 0 ? instance.sets.intern(all) : 0;
  const double mean_slots = ((2 << traffic.doublings) - 1.0) / (traffic.doublings + 1);
  const double mean_gap = 100 * mean_slots / (traffic.busy_share * static_cast<double>(instance.total_slots()));
  double now = 0;
  while (instance.jobs.size() < traffic.jobs) {
    now += exponential(mean_gap);
    const double duration = traffic.sigma == 0 ? exponential(100) : lognormal();
    const std::int32_t slots = 1 << between(random, 0, traffic.doublings);
    if (traffic.candidates == 0) {
      instance.jobs.push_back({now, duration, slots, anywhere});
    } else {
      add_job(instance, some_hosts(random, traffic.hosts, traffic.candidates), now, duration, slots);
    }
  }
  for (HostId host = 0; host < traffic.hosts; ++host) {
    double down = exponential(traffic.up_time);
    while (down < now) {
      instance.outages.push_back({host, down, down + 100});
      down += 100 + exponential(traffic.up_time);
    }
  }
  return instance;
}

struct ResourceLoad {
  std::size_t hosts = 100;
  std::size_t jobs = 100'000;
  double overload = 1.5;  // of the slots
  Capacity capacity = Capacity::concurrent;
  Objective objective = Objective::utilization;
  bool has_distinct_demands = false;
  bool has_host_kinds = false;  // every other host has twice the memory, and every fourth no GPUs
  double max_wait = 0;
};

// Hosts of 64 slots, 512 of memory, 8 GPUs and 1,000 of disk, and jobs that take up to an eighth of each. All four are
// about equally scarce. Under horizon the number of hosts follows from the overload.
inline Instance random_resource_load(const ResourceLoad& load, std::uint64_t seed = 1) {
  constexpr double mean_slots = 4.5;
  Random random(seed);
  const auto exponential = [&](double mean) { return -mean * std::log(fraction(random)); };
  const auto hosts = load.capacity == Capacity::horizon
                         ? static_cast<std::size_t>(mean_slots * static_cast<double>(load.jobs) / 64 / load.overload)
                         : load.hosts;
  Instance instance = with_hosts(std::vector(hosts, 64), load.capacity);
  instance.rules.objective = load.objective;
  if (load.max_wait > 0) {
    instance.rules.queue = {.max_wait = load.max_wait};
  }
  instance.resources = {{"memory"}, {"gpu", ResourceKind::devices}, {"disk"}};
  std::vector<HostId> all(hosts);
  std::iota(all.begin(), all.end(), 0);
  for (const HostId host : all) {
    instance.hosts[host].resources = {load.has_host_kinds && host % 2 == 1 ? 1024.0 : 512.0,
                                      load.has_host_kinds && host % 4 == 3 ? 0.0 : 8.0, 1000};
  }
  const SetId anywhere = instance.sets.intern(all);
  const auto up_to = [&](double most) {
    return most * (load.has_distinct_demands ? fraction(random) : between(random, 1, 8) / 8.0);
  };
  const double mean_gap = 100 * mean_slots / (load.overload * static_cast<double>(instance.total_slots()));
  JobDemands demands{.resources = {{}, {}, {}}};
  for (double now = 0; instance.jobs.size() < load.jobs;) {
    now += exponential(mean_gap);
    instance.jobs.push_back({now, exponential(100), between(random, 1, 8), anywhere});
    const std::int32_t kind = between(random, 0, 3);
    demands.resources[0].push_back(up_to(64));
    demands.resources[1].push_back(kind == 0 ? 0 : kind == 1 ? 1 : up_to(1));
    demands.resources[2].push_back(up_to(125));
  }
  set_demands(instance, demands);
  return instance;
}

// Under horizon, for the most GPUs: hosts of 2, 4 and 8 GPUs, and about 100 kinds of job that ask for 130% of them.
// Most take shares that fit together badly, and a third of them need one size of host.
inline Instance random_gpu_load(std::size_t hosts, std::uint64_t seed = 1) {
  constexpr std::array gpus{0.15, 0.33, 0.45, 0.45, 0.6, 0.78, 0.78, 0.78, 1.0, 1.0, 2.0};
  Random random(seed);
  Instance instance = with_hosts(std::vector<std::int32_t>(hosts));
  instance.resources = {{"memory"}, {"gpu", ResourceKind::devices}};
  instance.rules.objective_resource = 1;
  std::array<std::vector<HostId>, 3> sets;
  double wanted = 0;
  for (HostId host = 0; host < hosts; ++host) {
    const int devices = 2 << (host % 3);
    instance.hosts[host].slots = instance.hosts[host].cores = 8 + 9 * devices;
    instance.hosts[host].resources = {48.0 * devices, 1.0 * devices};
    sets[0].push_back(host);
    if (host % 3 > 0) {
      sets.at(host % 3).push_back(host);
    }
    wanted += 1.3 * devices;
  }
  JobDemands demands{.resources = {{}, {}}};
  while (wanted > 0) {
    const double gpu = gpus.at(random() % gpus.size());
    const std::int32_t size = between(random, 1, 4);
    const std::int32_t set = std::max(between(random, -3, 2), 0);
    const auto slots = static_cast<std::int32_t>(std::ceil(4 * size * gpu));
    add_job(instance, sets.at(set), 0, 1, slots);
    demands.resources[0].push_back(std::ceil(gpu * (size % 2 == 0 ? 30 : 60)));
    demands.resources[1].push_back(gpu);
    wanted -= gpu;
  }
  set_demands(instance, demands);
  return instance;
}

// Each job gets one of these numbers of slots.
inline Instance with_sizes(Instance instance, const std::vector<std::int32_t>& sizes) {
  Random random(2);
  for (Job& job : instance.jobs) {
    job.slots = sizes[random() % sizes.size()];
  }
  return instance;
}

}  // namespace slotsim::testing
