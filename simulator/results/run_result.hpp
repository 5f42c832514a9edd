// What a run found, as plain data. docs/results.md defines each figure.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <algorithm>
#include <utility>
#include "model/instance_facts.hpp"
#include "policies/policy_spec.hpp"
#include "results/by_measure.hpp"
#include "results/decision.hpp"

namespace slotsim::results {

inline constexpr int result_format = 1;

[[nodiscard]] inline double share_in_use(double busy, double available) {
  return available > 0 ? std::min(busy / available, 1.0) : 0;
}

// Of all jobs, or of one class. The members are the figures that the program itself works with.
struct Measures {
  std::int64_t placed = 0;
  std::int64_t rejected = 0;
  std::int64_t failed = 0;
  double rejection_rate = 0;
  double value = 0;
  double utilization = 0;
  double mean_wait = 0;
  double p95_wait = 0;
  double bounded_slowdown = 1;
  std::optional<double> energy{};  // joules
  std::int64_t measured_jobs = 0;  // those after the warm-up
  Figures figures{};               // every measure of jobs in results/measures/measure_table.cpp

  [[nodiscard]] std::int64_t jobs() const { return placed + rejected + failed; }
};

struct TimelinePoint {
  double time = 0;
  std::int64_t offered = 0;
  std::int64_t placed = 0;
  double utilization = 0;
};

struct HostUse {
  std::int64_t placed = 0;
  double busy = 0;       // slots, or slot-seconds
  double available = 0;  // the same
  double joules = 0;

  [[nodiscard]] double utilization() const { return available > 0 ? busy / available : 0; }
};

// Utilization over time of a run of neighbouring hosts.
struct HeatRow {
  std::string hosts{};
  std::vector<double> times{};  // the end of each interval
  std::vector<double> utilization{};
};

// Each figure is a share of what was available.
struct ResourceUse {
  std::string name{};
  double utilization = 0;
  double useful_utilization = 0;
  double stranded = 0;                                        // see results/measures/stranding.hpp
  std::vector<std::pair<std::string, double>> stranded_by{};  // what is to blame, if for anything
  std::vector<double> utilization_over_time{};                // at the timeline's points, if it has any
  std::vector<double> stranded_over_time{};
};

// Over the jobs that started, after the warm-up.
struct WaitFigures {
  std::int64_t jobs = 0;
  double mean = 0;
  double p95 = 0;
  double longest = 0;
};

struct UserWaits {
  std::optional<std::string> user{};  // absent: all those that are not listed
  std::int64_t users = 1;
  WaitFigures waits{};
};

struct SizeWaits {
  std::int64_t least_slots = 1;
  std::int64_t most_slots = 1;
  WaitFigures waits{};
};

// One interval of the timeline, over the jobs that started. The warm-up is included.
struct QueuePoint {
  double length = 0;      // the mean number of jobs waiting
  std::int64_t jobs = 0;  // that arrived in the interval
  double waited = 0;      // by those jobs, in all
};

// What one schedule comes to. From `hosts` on, it is left empty where only the measures are wanted.
struct Usage {
  Measures total{};
  std::vector<Measures> classes{};
  double makespan = 0;
  std::vector<ResourceUse> resources{};
  std::optional<ResourceUse> slots{};  // absent where nothing can be stranded
  std::vector<HostUse> hosts{};
  std::vector<TimelinePoint> timeline{};
  std::vector<HeatRow> heat_map{};
  std::vector<UserWaits> waits_by_user{};
  std::vector<SizeWaits> waits_by_size{};
  std::vector<QueuePoint> queue{};

  // The resources, and then the slots; none where nothing can be stranded.
  [[nodiscard]] std::vector<const ResourceUse*> resources_and_slots() const {
    std::vector<const ResourceUse*> all;
    for (std::size_t id = 0; slots && id <= resources.size(); ++id) {
      all.push_back(id < resources.size() ? &resources[id] : &*slots);
    }
    return all;
  }
};

struct Optimum {
  double lower = 0;
  double upper = 0;
  bool exact = false;
  Usage usage{};                                    // of the schedule that gives `lower`
  std::optional<std::vector<HostId>> bottleneck{};  // the hosts that hold the optimum back, where they are known
  std::string bottleneck_resource{};                // what they lack; empty for a plain instance
};

// How short the mean wait of the jobs that a policy started could have been.
struct LeastMeanWait {
  double lower = 0;  // proven
  double upper = 0;
  bool exact = false;
  Usage usage{};  // of the schedule that gives `upper`
};

// The waits that the log itself states.
struct Recorded {
  WaitFigures waits{};
  std::optional<double> idle_wait_share{};  // absent under horizon, where no job ends
  std::string note{};                       // why the policies are not compared with it; empty if they are
  std::vector<SizeWaits> waits_by_size{};
  std::vector<QueuePoint> queue{};
};

// Over the jobs that started both in the log and under a policy, after the warm-up.
struct VersusRecorded {
  std::int64_t jobs = 0;
  std::int64_t only_recorded = 0;  // jobs that only one side started
  std::int64_t only_simulated = 0;
  double recorded_mean = 0;
  double simulated_mean = 0;
  std::optional<double> mean_wait_ratio{};  // absent if jobs wait only in the simulation
  std::optional<double> median_start_error{};
  std::optional<double> rank_correlation{};  // absent if one side's waits are all equal
};

struct PolicyResult {
  std::string label{};
  std::string name{};
  policies::PolicyAccount account{};
  Usage usage{};
  std::shared_ptr<const Optimum> optimum{};  // shared, unless the adversary gave each policy its own jobs
  std::optional<double> makespan_at_least{};
  std::vector<Decision> decisions{};                       // several if the job was retried
  std::optional<Queue> queue{};                            // absent unless it has rules of its own
  std::shared_ptr<const LeastMeanWait> least_mean_wait{};  // shared by the policies that start the same jobs
  std::string least_mean_wait_note{};  // under unlimited waiting: why there is none, or which jobs it leaves out
  std::shared_ptr<const Recorded> recorded{};  // shared by all
  std::optional<VersusRecorded> versus_recorded{};

  [[nodiscard]] std::optional<double> wait_ratio() const {
    if (!least_mean_wait) {
      return std::nullopt;
    }
    return usage.total.mean_wait > 0 ? least_mean_wait->lower / usage.total.mean_wait : 1;
  }

  [[nodiscard]] std::optional<double> ratio() const {
    if (!optimum) {
      return std::nullopt;
    }
    return optimum->upper > 0 ? usage.total.value / optimum->upper : 1;
  }
};

struct RunResult {
  InstanceFacts instance{};
  std::vector<PolicyResult> policies{};
  std::string optimum_note{};  // why there is none
};

}  // namespace slotsim::results
