#include "tests/helpers/instances.hpp"

#include <algorithm>
#include <cmath>
#include <string>

namespace slotsim::testing {

Instance with_hosts(const std::vector<std::int32_t>& slots, Capacity capacity) {
  Instance instance;
  instance.rules.capacity = capacity;
  instance.groups.push_back({.name = "h"});
  for (const std::int32_t count : slots) {
    std::string name = "h";
    name += std::to_string(instance.hosts.size());
    instance.hosts.push_back({.name = name, .slots = count, .cores = count});
  }
  return instance;
}

JobId add_job(Instance& instance, std::vector<HostId> hosts, double arrival, double duration, std::int32_t slots) {
  std::ranges::sort(hosts);
  hosts.erase(std::unique(hosts.begin(), hosts.end()), hosts.end());
  instance.jobs.push_back({arrival, duration, slots, instance.sets.intern(hosts)});
  return static_cast<JobId>(instance.jobs.size() - 1);
}

std::int32_t between(Random& random, std::int32_t least, std::int32_t most) {
  return least + static_cast<std::int32_t>(random() % static_cast<std::uint64_t>(most - least + 1));
}

double fraction(Random& random) { return (static_cast<double>(random() >> 12U) + 0.5) * 0x1p-52; }

std::vector<HostId> some_hosts(Random& random, std::size_t hosts, std::size_t wanted) {
  std::vector<HostId> chosen;
  while (chosen.size() < std::min(wanted, hosts)) {
    const auto host = static_cast<HostId>(random() % hosts);
    if (std::ranges::find(chosen, host) == chosen.end()) {
      chosen.push_back(host);
    }
  }
  return chosen;
}

Instance random_kd_graph(std::uint64_t seed, int k, int d, std::int32_t most_slots, bool weighted) {
  Random random(seed);
  std::vector<std::int32_t> slots(between(random, 2, 12));
  std::ranges::generate(slots, [&] { return between(random, 0, most_slots); });
  Instance instance = with_hosts(slots);
  std::vector<HostId> owed;
  for (HostId host = 0; host < slots.size(); ++host) {
    instance.hosts[host].weight = weighted ? between(random, 1, 40) / 4.0 : 1;
    owed.insert(owed.end(), static_cast<std::size_t>(k) * slots[host], host);
  }
  while (!owed.empty()) {
    std::vector<HostId> hosts;
    for (int tries = between(random, 1, 2 * d); tries > 0 && std::ssize(hosts) < d && !owed.empty(); --tries) {
      std::swap(owed[random() % owed.size()], owed.back());
      if (std::ranges::find(hosts, owed.back()) == hosts.end()) {
        hosts.push_back(owed.back());
        owed.pop_back();
      }
    }
    add_job(instance, hosts, static_cast<double>(instance.jobs.size()));
  }
  return instance;
}

Instance random_load(const Load& load) {
  constexpr double mean_duration = 100;
  Random random(load.seed);
  Instance instance = with_hosts(std::vector<std::int32_t>(load.hosts, load.slots), load.capacity);
  std::vector<double> popularity(load.hosts);
  double total = 0;
  for (std::size_t host = 0; host < load.hosts; ++host) {
    popularity[host] = total += std::pow(static_cast<double>(host + 1), -load.skew);
  }
  const double mean_gap = mean_duration / (load.busy_share * static_cast<double>(instance.total_slots()));
  instance.jobs.reserve(load.jobs);
  double now = 0;
  while (instance.jobs.size() < load.jobs) {
    std::vector<HostId> hosts;
    while (hosts.size() < std::min(load.candidates, load.hosts)) {
      const auto host =
          static_cast<HostId>(std::ranges::lower_bound(popularity, total * fraction(random)) - popularity.begin());
      if (std::ranges::find(hosts, host) == hosts.end()) {
        hosts.push_back(host);
      }
    }
    now -= mean_gap * std::log(fraction(random));
    add_job(instance, std::move(hosts), now, -mean_duration * std::log(fraction(random)));
  }
  instance.sets.drop_index();
  return instance;
}

}  // namespace slotsim::testing
