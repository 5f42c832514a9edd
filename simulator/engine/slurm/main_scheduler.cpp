#include "engine/slurm/main_scheduler.hpp"

#include <utility>

namespace slotsim::engine {

MainScheduler::MainScheduler(QueueContext& context, const SitePartitions& partitions, PendingJobs& pending)
    : context_(context),
      partitions_(partitions),
      pending_(pending),
      nothing_(context.pool.layout().widest()),
      closed_(context.instance.hosts.size()) {}

bool MainScheduler::needs_a_host_that_is_down(JobId job) const {
  if (context_.pool.hosts_down() == 0) {
    return false;
  }
  const RoomLayout& layout = context_.pool.layout();
  const auto [instance, id] = pending_.source_of(job);
  const Request request(instance, id);
  Coverage coverage = request.coverage();
  for (const HostId host : instance.eligible_hosts(id)) {
    coverage.add(context_.pool.is_up(host) ? layout.slots_for(request, layout.in(layout.empty_rooms(), host), host)
                                           : 0);
    if (coverage.is_enough()) {
      return false;
    }
  }
  return true;
}

MainScheduler::Verdict MainScheduler::try_job(Pending& pending) {
  const JobId job = pending.job;
  Restriction* restriction = some_are_closed_ ? this : nullptr;
  if (pending_.will_be_cancelled(job)) {
    if (pending_.search_for(job).find(pending_.request_of(job), restriction, HostSearch::Listing::first)) {
      return Verdict::passed_over;
    }
  } else if (!context_.limits.admits(job)) {
    return Verdict::passed_over;
  } else if (pending_.has_room(pending) && context_.starter.try_start(job, restriction)) {
    return Verdict::gone;
  } else if (context_.empty_hosts.has_lost_hosts() && !context_.empty_hosts.fits(job)) {
    context_.starter.reject(job);
    return Verdict::gone;
  }
  return needs_a_host_that_is_down(job) ? Verdict::passed_over : Verdict::blocks;
}

void MainScheduler::pass(std::int64_t depth, std::vector<Pending>& gone) {
  const std::int64_t partition_depth = context_.instance.rules.queue->slurm.partition_job_depth;
  if (std::exchange(some_are_closed_, false)) {
    closed_.reset();
  }
  jobs_seen_.assign(partitions_.size(), 0);
  is_blocked_.assign(partitions_.size(), false);
  std::size_t jobs_unblocked = pending_.jobs_to_run();
  pending_.by_priority([&](Pending& pending) {
    const std::uint32_t partition = pending.partition;
    if (partition_depth > 0 && ++jobs_seen_[partition] > partition_depth) {
      return true;
    }
    const Verdict verdict = is_blocked_[partition] ? Verdict::passed_over : try_job(pending);
    if (verdict == Verdict::gone) {
      gone.push_back(pending);
    } else if (verdict == Verdict::blocks) {
      is_blocked_[partition] = some_are_closed_ = true;
      closed_ |= partitions_.hosts(partition);
      jobs_unblocked -= pending_.jobs_to_run_in(partition);
    }
    return --depth != 0 && jobs_unblocked > 0;
  });
}

}  // namespace slotsim::engine
