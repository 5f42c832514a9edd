#include "engine/slurm/slurm_queue.hpp"

#include <algorithm>
#include <utility>

namespace slotsim::engine {

SlurmQueue::SlurmQueue(QueueContext& context)
    : context_(context),
      settings_(context.instance.rules.queue->slurm),
      partitions_(context.instance),
      pending_(context, partitions_),
      main_(context, partitions_, pending_),
      clock_(settings_),
      next_recalculation_(context.ranking.next_recalculation(0)) {
  if (settings_.backfill) {
    backfill_.emplace(context, partitions_, pending_);
  }
}

void SlurmQueue::add(JobId job, double now) {
  pending_.add(job, now);
  event_ = std::max(event_, Event::arrival);
}

void SlurmQueue::remove(JobId job, double /*now*/) {
  pending_.remove(job);
  event_ = Event::other;
}

void SlurmQueue::started(JobId job, double now) {
  context_.limits.take(job);
  ++starts_;
  if (backfill_) {
    backfill_->started(job, now);
  }
}

void SlurmQueue::ended(JobId job, double /*now*/) {
  context_.limits.give_back(job);
  if (backfill_) {
    backfill_->ended(job);
  }
  event_ = Event::other;
}

double SlurmQueue::next_date() const {
  const double recalculation = some_job_has_room_ ? next_recalculation_ : never;
  return std::min({clock_.due(), pending_.next_cancellation(), clock_.full.next_from(recalculation),
                   clock_.backfill.next_from(recalculation)});
}

void SlurmQueue::catch_up(double now) {
  while (const std::optional<double> time = pending_.take_cancellation(now)) {
    clock_.note_event(*time, Event::other);
  }
  if (next_recalculation_ <= now) {
    clock_.note_change(last_multiple(now, context_.instance.rules.queue->multifactor.calc_period));
    next_recalculation_ = context_.ranking.next_recalculation(now);
    if (event_ == Event::none) {
      some_job_has_room_ = false;
      pending_.by_priority([&](Pending& pending) {
        some_job_has_room_ = !pending_.will_be_cancelled(pending.job) && pending_.has_room(pending);
        return !some_job_has_room_;
      });
    }
  }
  if (event_ != Event::none) {
    clock_.note_event(now, std::exchange(event_, Event::none));
    some_job_has_room_ = true;
  }
}

template <typename Pass>
void SlurmQueue::run_pass(double now, Pass pass) {
  if (pending_.jobs_to_run() == 0) {
    return;
  }
  pending_.bring_keys_up_to_date(now);
  starts_ = 0;
  pass();
  if (starts_ > 0) {
    clock_.note_change(now);
  }
  // A job took no time, or was turned away.
  if (std::exchange(event_, Event::none) != Event::none || gone_.size() > starts_) {
    clock_.note_event(now, Event::other);
  }
  for (const Pending& pending : gone_) {
    pending_.remove(pending);
  }
  gone_.clear();
}

void SlurmQueue::schedule(double now) {
  catch_up(now);
  while (clock_.due() <= now) {
    const bool is_quick = clock_.quick.take(now);
    if (const bool is_full = clock_.full.take(now); is_full || is_quick) {
      run_pass(now, [&] { main_.pass(is_full ? 0 : settings_.default_queue_depth, gone_); });
    }
    if (clock_.backfill.take(now)) {
      run_pass(now, [&] { backfill_->pass(now, gone_); });
    }
  }
}

Obstacle SlurmQueue::obstacle(JobId job, double /*now*/) {
  if (!context_.limits.admits(job)) {
    return {context_.limits.obstacle(job)};
  }
  const Request request(context_.instance, job);
  if (!context_.search.find(request, nullptr, HostSearch::Listing::first)) {
    return {context_.search.shortage(request)};
  }
  if (clock_.quick.due() != never) {
    return {"it waits for the main scheduler's next pass"};
  }
  if (clock_.backfill.due() != never) {
    return {"a job ahead of it blocks its partition, so it waits for the next backfill pass"};
  }
  return {backfill_ ? "its hosts are reserved for jobs ahead of it, or it is beyond the depth of backfill"
                    : "a job ahead of it blocks its partition"};
}

}  // namespace slotsim::engine
