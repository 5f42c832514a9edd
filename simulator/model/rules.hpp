// How the datacenter treats jobs, whatever the policy.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/basics.hpp"
#include "model/errors.hpp"
#include "model/resources.hpp"

namespace slotsim {

enum class QueueOrder : std::uint8_t { fifo, skip_ahead, easy, conservative, slurm };
enum class BackfillOrder : std::uint8_t { priority, shortest };
enum class Estimates : std::uint8_t { requested, exact, learned };

// The most that the running jobs of one user, account, class, queue or required label may hold together.
struct Limit {
  std::string per{};
  double running_jobs = never;
  double slots = never;
  std::vector<double> resources{};  // empty, or one for each declared resource
  Place place{};
};

// Slurm's SchedulerParameters, with its names and defaults. Times are in seconds, and a count of 0 is no limit.
struct SlurmSettings {
  bool backfill = true;
  double sched_interval = 60;  // 0: the main scheduler never goes past `default_queue_depth`
  double batch_sched_delay = 3;
  std::int64_t default_queue_depth = 100;
  std::int64_t partition_job_depth = 0;
  double bf_interval = 30;
  double bf_window = 86400;
  double bf_resolution = 60;
  std::int64_t bf_max_job_test = 500;
  std::int64_t bf_max_job_part = 0;
  std::int64_t bf_max_job_user = 0;
  std::int64_t bf_max_job_start = 0;
  std::map<std::string, std::int64_t> tiers{};  // PriorityTier by partition; 1 for the others
};

// A line of `sshare`: an account, or a user in one. An account comes before its members.
struct Association {
  std::string account{};
  std::string user{};                // empty for an account
  int parent = -1;                   // the position of its account; -1 for root
  std::optional<double> shares = 1;  // none for Slurm's `parent`
  double usage = 0;                  // slot-seconds
};

// Slurm's priority/multifactor, with its defaults.
struct Multifactor {
  double fair_share_weight = 0;
  double age_weight = 0;
  double job_size_weight = 0;
  double partition_weight = 0;
  std::map<std::string, std::int64_t> partitions{};  // PriorityJobFactor by partition; 1 for the others
  double max_age = 7 * 86400;
  double half_life = 7 * 86400;  // 0: usage never decays
  double calc_period = 300;
  bool favor_small = false;
  std::string shares{};        // a key of Instance::shares; empty for equal shares
  bool initial_usage = false;  // start from the usage in that file, not from none
};

struct Queue {
  QueueOrder order = QueueOrder::fifo;
  double max_wait = never;  // a job may start up to and including arrival + max_wait, and is rejected after that
  std::string priority = "arrival";  // a registered name, "multifactor", "plugin" or "python"
  std::string priority_library{};    // or the Python file
  std::string priority_class{};      // in that Python file
  BackfillOrder backfill = BackfillOrder::priority;
  Estimates estimates = Estimates::requested;
  double oldest_first_after = never;
  std::vector<Limit> limits{};
  bool per_partition = false;  // jobs that are not linked by any host wait in queues of their own
  SlurmSettings slurm{};
  Multifactor multifactor{};
  Place place{};

  [[nodiscard]] bool has_multifactor() const { return priority == "multifactor"; }
};

enum class Execution : std::uint8_t { timers, activities };

struct Rules {
  Capacity capacity = Capacity::horizon;
  Objective objective = Objective::utilization;
  std::optional<Queue> queue{};  // absent: a job that finds no open host is rejected
  // How often a job that an outage interrupts is offered again, from its beginning and at that instant. With a queue
  // it takes its old place, and max_wait counts from the interruption. If it never completes, it has failed.
  std::int32_t retries = 0;
  Execution execution = Execution::timers;
  double warm_up = 0;                              // seconds from the first arrival that the measures leave out
  std::optional<ResourceId> objective_resource{};  // what a job is worth, in place of its slots
  bool multi_host = false;

  [[nodiscard]] bool waits_without_limit() const { return queue && queue->max_wait == never; }
};

// Storage, then one link for each rack, then one for each host. Bytes a second, and seconds a link.
struct RackNetwork {
  std::int32_t hosts_per_rack = 0;  // in listed order; 0 puts each group in a rack of its own
  double host_bandwidth = 0;
  double rack_bandwidth = never;  // `never`: no limit
  double storage_bandwidth = never;
  double latency = 0;
};

// What SimGrid needs beyond the host table.
struct Platform {
  std::string file{};            // a SimGrid platform file; empty: the platform is built from the host table
  double reference_flops = 1e9;  // the flops of a host of speed 1
  bool pooled = false;           // each cluster of the file is one host
  std::string storage_host{};    // the host of the file that holds input data
  std::optional<RackNetwork> network{};
  bool energy = false;
  bool ignores_speeds = false;  // the jobs are fixed delays: every host has speed 1, whatever its file says
};

}  // namespace slotsim
