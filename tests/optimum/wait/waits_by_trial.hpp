// The least total wait of a tiny instance with whole times, by trying every start, host, split, device and retry. Only
// the checker of schedules says what is possible, so this shares no code with the solver.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "optimum/schedule/feasibility.hpp"

namespace slotsim::testing {

class WaitsByTrial {
 public:
  explicit WaitsByTrial(const Instance& instance) : instance_(instance), layouts_(instance.jobs.size()) {
    schedule_.placements.resize(instance.jobs.size());
    schedule_.allocations.resize(instance.jobs.size());
    for (JobId job = 0; job < instance.jobs.size(); ++job) {
      add_layouts(job, instance.eligible_hosts(job), instance.jobs[job].slots, {}, {});
    }
  }

  // Each job in turn takes the first start that is possible. One that has none is left out.
  [[nodiscard]] Schedule first_come() const {
    WaitsByTrial own = *this;
    for (JobId job = 0; job < instance_.jobs.size(); ++job) {
      own.for_each_life(
          job, instance_.jobs[job].arrival, 0, [] { return last_start; }, [] { return true; });
    }
    return own.schedule_;
  }

  // Of the schedules that start the same jobs; `at_most` if none waits less.
  [[nodiscard]] double least_total(const Schedule& same_jobs, double at_most) {
    order_.clear();
    for (auto job = static_cast<JobId>(instance_.jobs.size()); job-- > 0;) {
      if (same_jobs.placements[job].outcome != Outcome::rejected) {
        order_.push_back(job);
      }
    }
    best_ = at_most;
    go_on(0, 0);
    return best_;
  }

 private:
  static constexpr double last_start = 60;

  void add_layouts(JobId job, std::span<const HostId> hosts, std::int32_t left, const std::vector<Part>& parts,
                   const std::vector<DeviceUse>& devices) {
    if (left == 0) {
      // It has to fit where it is alone, after all outages.
      Instance alone = instance_;
      alone.outages.clear();
      const Allocation where = schedule_.allocate(parts, devices);
      schedule_.allocations[job] = where;
      schedule_.placements[job] = attempt(alone, job, where, instance_.jobs[job].arrival);
      if (!optimum::find_fault(alone, schedule_)) {
        layouts_[job].push_back(where);
      }
      schedule_.placements[job] = {};
    }
    if (left == 0 || hosts.empty()) {
      return;
    }
    add_layouts(job, hosts.subspan(1), left, parts, devices);
    for (std::int32_t slots = 1; slots <= left; ++slots) {
      for (unsigned gpus = 0; gpus < (instance_.resources.empty() ? 1U : 4U); ++gpus) {
        std::vector<Part> more_parts = parts;
        more_parts.push_back({hosts[0], slots});
        std::vector<DeviceUse> more_devices = devices;
        for (unsigned rest = gpus; rest != 0; rest &= rest - 1) {
          more_devices.push_back({hosts[0], 1, static_cast<std::uint32_t>(std::countr_zero(rest))});
        }
        add_layouts(job, hosts.subspan(1), left - slots, more_parts, more_devices);
      }
    }
  }

  [[nodiscard]] Placement attempt(const Instance& instance, JobId job, const Allocation& where, double start) const {
    double run = 0;
    double down = never;
    for (const Part& part : schedule_.parts_of(where)) {
      run = std::max(run, instance.run_time(job, part.host));
      for (const Outage& outage : instance.outages) {
        down = outage.host == part.host && outage.down > start ? std::min(down, outage.down) : down;
      }
    }
    const double end = start + std::min(run, instance.time_limit(job));
    const Outcome whole = instance.fails(job) ? Outcome::errored : Outcome::completed;
    const Outcome outcome = run > instance.time_limit(job) ? Outcome::timed_out : whole;
    return {start, std::min(end, down), schedule_.parts[where.first_part].host,
            down < end ? Outcome::interrupted : outcome};
  }

  // Calls `visit` with each possible life in the schedule, and leaves the life there if that returns true.
  template <typename Latest, typename Visit>
  bool for_each_life(JobId job, double from, int retries, const Latest& latest, const Visit& visit) {
    for (int delay = 0; from + delay <= latest(); ++delay) {
      for (const Allocation& where : layouts_[job]) {
        const Placement placement = attempt(instance_, job, where, from + delay);
        schedule_.placements[job] = placement;
        schedule_.allocations[job] = where;
        if (optimum::find_fault(instance_, schedule_)) {
          continue;
        }
        if (placement.outcome == Outcome::interrupted && retries < instance_.rules.retries) {
          schedule_.lost_attempts.push_back({job, placement, where});
          if (for_each_life(job, placement.finish, retries + 1, latest, visit)) {
            return true;
          }
          schedule_.lost_attempts.pop_back();
        } else if (visit()) {
          return true;
        }
      }
    }
    schedule_.placements[job] = {};
    return false;
  }

  // The jobs of the warm-up come last, and any place will do for them.
  void go_on(std::size_t placed, double total) {
    if (placed == order_.size()) {
      best_ = total;
      return;
    }
    const JobId job = order_[placed];
    const double arrival = instance_.jobs[job].arrival;
    const bool counts = arrival >= instance_.jobs.front().arrival + instance_.rules.warm_up;
    const auto latest = [&] { return total >= best_ ? -1 : counts ? arrival + best_ - total - 1 : last_start; };
    for_each_life(job, arrival, 0, latest, [&] {
      if (const double sum = total + (counts ? schedule_.placements[job].start - arrival : 0); sum < best_) {
        go_on(placed + 1, sum);
      }
      return false;
    });
  }

  const Instance& instance_;
  std::vector<std::vector<Allocation>> layouts_;
  Schedule schedule_;
  std::vector<JobId> order_;
  double best_ = 0;
};

}  // namespace slotsim::testing
