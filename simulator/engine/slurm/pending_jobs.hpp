// The one queue that both of Slurm's schedulers walk, with the jobs that will be cancelled before they start.
#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "engine/queue/discipline.hpp"
#include "engine/slurm/site_partitions.hpp"

namespace slotsim::engine {

struct Pending {
  double key = 0;
  double arrival = 0;
  double length = 0;            // for which backfill plans it
  std::uint64_t misfit_at = 0;  // for HostSearch::fits
  JobId job = 0;                // the cancelled ones are numbered on from the last of the others
  std::uint32_t partition = 0;
  std::int32_t band = 0;  // goes before the key: the partition's tier, and then whether the job is overdue

  bool operator<(const Pending& other) const {
    if (band != other.band || key != other.key) {
      return band != other.band ? band > other.band : key < other.key;
    }
    return arrival != other.arrival ? arrival < other.arrival : job < other.job;
  }
};

class PendingJobs {
 public:
  PendingJobs(QueueContext& context, const SitePartitions& partitions);

  void add(JobId job, double now);
  void remove(const Pending& pending);
  void remove(JobId job);
  void bring_keys_up_to_date(double now);

  // Lets in the cancelled jobs that have arrived by `now`, and takes out the first that has left by then. Returns when
  // that was, if one has.
  std::optional<double> take_cancellation(double now);
  [[nodiscard]] double next_cancellation() const {
    return left_ < cancellations_.size() ? cancellations_[left_].first : never;
  }

  [[nodiscard]] bool will_be_cancelled(JobId job) const { return job >= context_.instance.jobs.size(); }
  [[nodiscard]] std::size_t jobs_to_run() const { return jobs_to_run_; }
  [[nodiscard]] std::size_t jobs_to_run_in(std::uint32_t partition) const { return jobs_by_partition_[partition]; }
  // A job's own instance and its number there.
  [[nodiscard]] std::pair<const Instance&, JobId> source_of(JobId job) const {
    const Instance& instance = context_.instance;
    return {will_be_cancelled(job) ? *instance.cancelled : instance,
            static_cast<JobId>(will_be_cancelled(job) ? job - instance.jobs.size() : job)};
  }
  [[nodiscard]] Request request_of(JobId job) const {
    const auto [instance, id] = source_of(job);
    return {instance, id};
  }
  [[nodiscard]] HostSearch& search_for(JobId job) {
    return will_be_cancelled(job) ? *cancelled_search_ : context_.search;
  }
  [[nodiscard]] bool has_room(Pending& pending) {
    return search_for(pending.job).fits(source_of(pending.job).second, pending.misfit_at);
  }

  // Stops when `visit` returns false. No visitor may add or remove jobs.
  template <typename Visit>
  void by_priority(Visit visit) {
    for (auto& block : list_.blocks()) {
      for (Pending& pending : block.items) {
        if (!visit(pending)) {
          return;
        }
      }
    }
  }

 private:
  void rank(Pending& pending, double now);

  QueueContext& context_;
  const SitePartitions& partitions_;
  BlockList<Pending> list_;
  std::unordered_map<JobId, Pending> may_leave_;  // those that may go without a pass finding them
  std::size_t jobs_to_run_ = 0;
  std::vector<std::size_t> jobs_by_partition_;
  double keys_hold_until_;
  std::optional<HostSearch> cancelled_search_;
  std::vector<std::pair<double, JobId>> cancellations_;  // in order
  std::size_t arrived_ = 0;                              // of the cancelled jobs
  std::size_t left_ = 0;
};

}  // namespace slotsim::engine
