#include "model/instance.hpp"

#include <algorithm>
#include <cmath>

namespace slotsim {
namespace {

// As fine as a double's 15 digits allow, so that every decimal that a user writes is a whole number of steps.
Quantity scale_for(double largest) {
  Quantity scale = 1'000'000'000;
  while (scale > 1 && largest * static_cast<double>(scale) > 1e15) {
    scale /= 10;
  }
  return scale;
}

Quantity in_steps(double number, const Resource& resource) {
  const double steps = std::min(number * static_cast<double>(resource.scale), 0x1p62);
  return number > 0 ? std::max<Quantity>(std::llround(steps), 1) : 0;
}

bool has_demands_for(const JobDemands& demands, ResourceId id) {
  return !demands.resources.empty() && !demands.resources[id].empty();
}

double capacity_of(const Host& host, ResourceId resource) {
  return resource < host.resources.size() ? host.resources[resource] : 0;
}

}  // namespace

std::string Instance::job_name(JobId job) const {
  return details.names.empty() ? std::to_string(job) : std::string(details.names[job]);
}

std::int64_t Instance::total_slots() const {
  std::int64_t total = 0;
  for (const Host& host : hosts) {
    total += host.slots;
  }
  return total;
}

std::size_t Instance::total_edges() const {
  std::size_t edges = 0;
  for (const Job& job : jobs) {
    edges += sets[job.eligible].size();
  }
  return edges;
}

double Instance::slowest_speed() const {
  double slowest = never;
  for (const Host& host : hosts) {
    slowest = host.slots > 0 ? std::min(slowest, host.speed) : slowest;
  }
  return slowest == never ? 1 : slowest;
}

bool Instance::has_input_data() const {
  return std::ranges::any_of(details.input_bytes, [](double bytes) { return bytes > 0; });
}

bool Instance::is_b_matching() const {
  return rules.capacity == Capacity::horizon && is_plain() && details.fails.empty() &&
         std::ranges::all_of(jobs, [](const Job& job) { return job.slots == 1; });
}

void set_demands(Instance& instance, const JobDemands& demands) {
  const std::size_t count = instance.resources.size();
  instance.capacities.resize(instance.hosts.size() * count);
  for (ResourceId id = 0; id < count; ++id) {
    Resource& resource = instance.resources[id];
    double largest = has_demands_for(demands, id) ? std::ranges::max(demands.resources[id]) : 0;
    for (const Host& host : instance.hosts) {
      largest = std::max(largest, capacity_of(host, id));
    }
    resource.scale = scale_for(resource.has_devices() ? 1 : largest);
    for (HostId host = 0; host < instance.hosts.size(); ++host) {
      instance.capacities[host * count + id] = in_steps(capacity_of(instance.hosts[host], id), resource);
    }
  }
  set_shapes(instance, demands);
}

void set_shapes(Instance& instance, const JobDemands& demands) {
  const std::size_t count = instance.resources.size();
  instance.shapes = Shapes(count);
  if (count == 0 && demands.nodes.empty() && demands.exclusive.empty()) {
    return;
  }
  std::vector<Quantity> quantities(count);
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    for (ResourceId id = 0; id < count; ++id) {
      quantities[id] = has_demands_for(demands, id) ? in_steps(demands.resources[id][job], instance.resources[id]) : 0;
    }
    instance.jobs[job].shape =
        instance.shapes.intern({demands.nodes.empty() ? 1 : demands.nodes[job],
                                !demands.exclusive.empty() && demands.exclusive[job], quantities});
  }
  instance.shapes.drop_index();
}

std::vector<Outage> merged_outages(std::vector<Outage> outages) {
  std::erase_if(outages, [](const Outage& outage) { return outage.up <= outage.down; });
  std::ranges::sort(outages, {}, [](const Outage& outage) { return std::pair(outage.host, outage.down); });
  std::vector<Outage> merged;
  for (const Outage& outage : outages) {
    if (!merged.empty() && merged.back().host == outage.host && outage.down <= merged.back().up) {
      merged.back().up = std::max(merged.back().up, outage.up);
    } else {
      merged.push_back(outage);
    }
  }
  return merged;
}

}  // namespace slotsim
