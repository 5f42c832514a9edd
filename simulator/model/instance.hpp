// One problem, as plain data. Every policy and the optimum get the same one.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "model/eligible_sets.hpp"
#include "model/host.hpp"
#include "model/job.hpp"
#include "model/rules.hpp"
#include "model/time.hpp"

namespace slotsim {

struct Instance {
  Rules rules{};
  Platform platform{};
  std::vector<Host> hosts{};
  std::vector<HostGroup> groups{};
  std::vector<Outage> outages{};  // by host, then by time; those of one host neither overlap nor touch
  std::vector<Job> jobs{};        // in arrival order, none before time 0
  JobDetails details{};
  EligibleSets sets{};
  std::vector<std::string> classes{"all"};
  std::vector<Resource> resources{};   // beside slots
  std::vector<Quantity> capacities{};  // by host, then by resource
  Shapes shapes{};
  bool starts_at_first_arrival = false;                      // a log does; generated jobs start at time 0
  std::map<std::string, std::vector<Association>> shares{};  // by the file that a multifactor priority names
  // The jobs that were cancelled while they waited, on the same hosts and clock; or null. They never run: each only
  // holds a place in a Slurm queue, and its `duration` is how long.
  std::shared_ptr<const Instance> cancelled{};

  // Slots alone, and each job on one host.
  [[nodiscard]] bool is_plain() const { return resources.empty() && shapes.size() == 1; }
  [[nodiscard]] Shape shape(JobId job) const { return shapes[jobs[job].shape]; }
  [[nodiscard]] std::span<const Quantity> capacity(HostId host) const {
    return {capacities.data() + host * resources.size(), resources.size()};
  }
  // What a job asks for on the host that has `slots` of its slots. An exclusive job keeps more.
  [[nodiscard]] Quantity part_demand(JobId job, ResourceId resource, std::int32_t slots) const {
    const Shape whole = shape(job);
    return resources[resource].has_devices() ? whole.demands[resource] / std::max(whole.nodes, 1)
                                             : share_of(whole.demands[resource], slots, jobs[job].slots);
  }
  [[nodiscard]] bool fails(JobId job) const { return !details.fails.empty() && details.fails[job]; }

  [[nodiscard]] std::span<const HostId> eligible_hosts(JobId job) const { return sets[jobs[job].eligible]; }
  [[nodiscard]] std::string job_name(JobId job) const;
  [[nodiscard]] double time_limit(JobId job) const {
    return details.time_limits.empty() ? never : details.time_limits[job];
  }
  [[nodiscard]] double input_bytes(JobId job) const {
    return details.input_bytes.empty() ? 0 : details.input_bytes[job];
  }

  // Without contention or a speed profile. A job ends at exactly `time_after(start, run_time)`.
  [[nodiscard]] double run_time(JobId job, HostId host) const { return jobs[job].duration / hosts[host].speed; }

  // What a completed job is worth on a host of weight 1.
  [[nodiscard]] double size(JobId job) const {
    if (rules.objective == Objective::jobs) {
      return 1;
    }
    const std::optional<ResourceId>& resource = rules.objective_resource;
    const double taken = resource ? resources[*resource].number(shape(job).demands[*resource]) : jobs[job].slots;
    return rules.capacity == Capacity::horizon ? taken : taken * jobs[job].duration;
  }
  [[nodiscard]] double worth(JobId job, HostId host) const { return hosts[host].weight * size(job); }

  [[nodiscard]] std::int64_t total_slots() const;
  // The pairs of a job and a host on which it is eligible.
  [[nodiscard]] std::size_t total_edges() const;
  // Of the hosts that have slots; 1 if there is none.
  [[nodiscard]] double slowest_speed() const;
  [[nodiscard]] bool has_input_data() const;
  // Horizon capacity, and jobs that take one slot and nothing else: the paper's problem.
  [[nodiscard]] bool is_b_matching() const;
};

// Sets the scales, the capacities and each job's shape, for an instance that has its resources, hosts and jobs.
// No capacity or demand may have a fault (model/resources.hpp).
void set_demands(Instance& instance, const JobDemands& demands);
// The shapes alone, in the scales that the instance has.
void set_shapes(Instance& instance, const JobDemands& demands);

// Puts outages into the order that `Instance::outages` promises, joining those that overlap or touch.
[[nodiscard]] std::vector<Outage> merged_outages(std::vector<Outage> outages);

}  // namespace slotsim
