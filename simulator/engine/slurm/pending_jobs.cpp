#include "engine/slurm/pending_jobs.hpp"

#include <algorithm>

namespace slotsim::engine {

PendingJobs::PendingJobs(QueueContext& context, const SitePartitions& partitions)
    : context_(context),
      partitions_(partitions),
      jobs_by_partition_(partitions.size()),
      keys_hold_until_(context.ranking.expiry(0)) {
  const Instance& instance = context.instance;
  if (!instance.cancelled) {
    return;
  }
  cancelled_search_.emplace(*instance.cancelled, context.pool);
  for (const Job& job : instance.cancelled->jobs) {
    cancellations_.emplace_back(time_after(job.arrival, job.duration), instance.jobs.size() + cancellations_.size());
  }
  std::ranges::sort(cancellations_);
}

void PendingJobs::rank(Pending& pending, double now) {
  const double patience = context_.instance.rules.queue->oldest_first_after;
  const bool is_overdue = patience != never && time_after(pending.arrival, patience) <= now;
  const double estimate = will_be_cancelled(pending.job) ? pending.length : context_.estimator.estimate(pending.job);
  pending.band = 2 * partitions_.tier(pending.partition) + (is_overdue ? 1 : 0);
  pending.key = is_overdue ? 0 : context_.ranking.key(pending.job, estimate, now);
  if (patience != never && !is_overdue) {
    keys_hold_until_ = std::min(keys_hold_until_, time_after(pending.arrival, patience));
  }
}

void PendingJobs::add(JobId job, double now) {
  const auto [instance, id] = source_of(job);
  const Queue& queue = *context_.instance.rules.queue;
  Pending pending{.arrival = instance.jobs[id].arrival, .job = job, .partition = partitions_.of(job)};
  if (will_be_cancelled(job)) {
    const std::vector<double>& limits = instance.details.requested_times;
    pending.length = limits.empty() || limits[id] == never ? queue.slurm.bf_window : limits[id];
  } else {
    pending.length = context_.estimator.length(job, context_.estimator.slowest_pace(instance.jobs[id].eligible));
    ++jobs_to_run_;
    ++jobs_by_partition_[pending.partition];
  }
  rank(pending, now);
  list_.insert(pending);
  if (will_be_cancelled(job) || queue.max_wait != never) {
    may_leave_.emplace(job, pending);
  }
}

void PendingJobs::remove(const Pending& pending) {
  list_.erase(pending);
  if (!will_be_cancelled(pending.job)) {
    --jobs_to_run_;
    --jobs_by_partition_[pending.partition];
  }
  if (!may_leave_.empty()) {
    may_leave_.erase(pending.job);
  }
}

void PendingJobs::remove(JobId job) { remove(Pending(may_leave_.at(job))); }

void PendingJobs::bring_keys_up_to_date(double now) {
  if (now < keys_hold_until_) {
    return;
  }
  keys_hold_until_ = context_.ranking.expiry(now);
  const bool all_may_leave = context_.instance.rules.queue->max_wait != never;
  list_.change_all([&](Pending& pending) {
    rank(pending, now);
    if (all_may_leave || will_be_cancelled(pending.job)) {
      may_leave_[pending.job] = pending;
    }
  });
}

std::optional<double> PendingJobs::take_cancellation(double now) {
  const Instance& instance = context_.instance;
  const double until = std::min(now, next_cancellation());
  for (; arrived_ < cancellations_.size() && instance.cancelled->jobs[arrived_].arrival <= until; ++arrived_) {
    add(static_cast<JobId>(instance.jobs.size() + arrived_), now);
  }
  if (next_cancellation() > now) {
    return std::nullopt;
  }
  const auto [time, job] = cancellations_[left_++];
  remove(job);
  return time;
}

}  // namespace slotsim::engine
