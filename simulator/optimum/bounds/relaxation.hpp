// An easier problem that allows all that the engine can do: each job runs at most once, on a pool, for its shortest
// possible time, starting anywhere in a window. Attempts that fail take no slots.
//
// A job on several hosts is a mix of such runs, one on each pool in the proportion of its slots there. So only a
// fractional solution bounds it.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "optimum/bounds/dimensions.hpp"
#include "optimum/bounds/pools.hpp"
#include "optimum/bounds/timing.hpp"

namespace slotsim::optimum {

// One way to run a job: any start in [earliest, latest].
struct Option {
  PoolId pool = no_pool;
  double worth = 0;
  double run = 0;
  double earliest = 0;
  double latest = 0;
};

struct Choice {
  PoolId pool = no_pool;
  double start = 0;
};
using Plan = std::vector<Choice>;  // by job

class Relaxation {
 public:
  // With `counted`, those jobs are worth 1 and the others nothing; a job is not retried, and counts even if it is
  // killed at its time limit.
  Relaxation(const Instance& instance, Pools pools, const std::vector<bool>* counted = nullptr);
  // The same with a dimension for each cut, even if the instance is plain. Only for the bound.
  Relaxation(Relaxation loose, HostCuts cuts);

  [[nodiscard]] const Instance& instance() const { return instance_; }
  [[nodiscard]] const Pools& pools() const { return pools_; }
  // Absent for a plain instance without cuts.
  [[nodiscard]] const std::optional<Dimensions>& dimensions() const { return dimensions_; }
  [[nodiscard]] bool counts_starts() const { return counted_ != nullptr; }
  [[nodiscard]] bool has_windows() const { return !latest_starts_.empty(); }
  [[nodiscard]] double latest_start(JobId job) const {
    return has_windows() ? latest_starts_[job] : instance_.jobs[job].arrival;
  }
  [[nodiscard]] Hold hold(JobId job, double start, double run) const;

  // Those that are worth something, the most first.
  template <typename Visit>
  void for_each_option(JobId job, const Visit& visit) const {
    const Job& own = instance_.jobs[job];
    if (!hopeless_.empty() && hopeless_[job]) {
      return;
    }
    const double size = counted_ != nullptr ? static_cast<double>((*counted_)[job]) : instance_.size(job);
    for (const PoolId id : pools_.of_set(own.eligible)) {
      const Pool& pool = pools_[id];
      const double run = shortest_run(job, pool);
      if (size == 0 || run == never || !has_room_for_a_part(instance_, job, pool)) {
        continue;
      }
      const Option option{id, counted_ != nullptr ? 1 : pool.weight * size, run, own.arrival, latest_start(job)};
      if (pool.outages.empty() || pool.hosts.size() > 1) {
        visit(option);
      } else {
        between_outages(option, pool.outages, visit);
      }
    }
  }

  [[nodiscard]] double best_worth(JobId job) const;
  // Every job at its best worth.
  [[nodiscard]] double total_worth() const;
  // The largest number of which every worth is a whole multiple, if one is easy to see; else 0.
  [[nodiscard]] double grain() const { return grain_; }

 private:
  template <typename Visit>
  static void between_outages(Option rest, std::span<const Outage> outages, const Visit& visit) {
    for (const Outage& outage : outages_after(outages, rest.earliest)) {
      if (rest.earliest < outage.down && time_after(rest.earliest, rest.run) <= outage.down) {
        Option before = rest;
        before.latest = std::clamp(last_start_ending_by(outage.down, rest.run), rest.earliest, rest.latest);
        visit(before);
      }
      if (outage.up > rest.latest || outage.up == never) {
        return;
      }
      rest.earliest = outage.up;
    }
    visit(rest);
  }

  // Errs on the late side where `start + run` rounds.
  static double last_start_ending_by(double end, double run) { return end - run + 2 * end * time_error; }

  // `never` if the job would be killed.
  [[nodiscard]] double shortest_run(JobId job, const Pool& pool) const {
    if (is_horizon(instance_)) {
      return 0;
    }
    const double run = std::max(instance_.jobs[job].duration / pool.fastest - slack_, 0.0);
    if (counted_ != nullptr) {
      return may_lose_its_link(instance_, job) ? 0 : std::clamp(instance_.time_limit(job) - slack_, 0.0, run);
    }
    return is_within_limit(run, instance_.time_limit(job)) ? run : never;
  }

  [[nodiscard]] double last_interruption(JobId job, double latest_start) const;
  [[nodiscard]] double latest_retry(JobId job, double latest_start) const;

  const Instance& instance_;
  Pools pools_;
  std::optional<Dimensions> dimensions_;
  const std::vector<bool>* counted_;
  std::vector<bool> hopeless_;  // empty, or by job: it fails, or fits nowhere
  double slack_;
  double grain_;
  bool keeps_turns_ = true;            // jobs that start at one instant do so in the order of their arrival
  std::vector<double> latest_starts_;  // empty if every job starts as it arrives
};

}  // namespace slotsim::optimum
