#include "model/demand/demand_stats.hpp"

#include <algorithm>

namespace slotsim {

DemandStats demand_stats_of(const Instance& instance) {
  DemandStats demand_stats;
  std::vector<std::int64_t> slots_of_set(instance.sets.size());
  for (JobId id = 0; id < instance.jobs.size(); ++id) {
    const Job& job = instance.jobs[id];
    slots_of_set[job.eligible] += job.slots;
    const std::int64_t width = std::ssize(instance.sets[job.eligible]);
    if (width > demand_stats.d) {
      demand_stats.d = width;
      demand_stats.widest_job = id;
    }
    if (job.slots > 1 && !demand_stats.multi_slot_job) {
      demand_stats.multi_slot_job = id;
    }
  }
  demand_stats.demand.resize(instance.hosts.size());
  for (SetId set = 0; set < slots_of_set.size(); ++set) {
    for (const HostId host : instance.sets[set]) {
      demand_stats.demand[host] += slots_of_set[set];
    }
  }
  std::optional<std::int64_t> least;
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    if (const std::int32_t slots = instance.hosts[host].slots; slots > 0) {
      const std::int64_t offers_per_slot = demand_stats.demand[host] / slots;
      least = std::min(least.value_or(offers_per_slot), offers_per_slot);
    }
  }
  demand_stats.k = least.value_or(0);
  return demand_stats;
}

}  // namespace slotsim
