#include "engine/cluster_dispatcher.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/queue/conservative.hpp"
#include "engine/queue/head_first.hpp"
#include "engine/queue/partitions.hpp"
#include "engine/queue/picked_first.hpp"
#include "engine/slurm/slurm_queue.hpp"
#include "model/errors.hpp"

namespace slotsim::engine {

ClusterDispatcher::ClusterDispatcher(const Instance& instance, Policy& policy, const Hooks& hooks, Machines& machines,
                                     Executor* executor, Schedule& schedule)
    : instance_(instance),
      hooks_(hooks),
      machines_(machines),
      executor_(executor),
      schedule_(schedule),
      pool_(instance),
      search_(instance, pool_),
      placer_(instance, policy, pool_, search_, hooks),
      calendar_(instance.outages),
      waiting_(instance.rules.queue ? instance.jobs.size() : 0) {
  schedule.placements.resize(instance.jobs.size());
  schedule.allocations.resize(instance.jobs.size());
  schedule.parts.reserve(instance.jobs.size());
  if (!instance.rules.queue) {
    return;
  }
  context_.emplace(instance, schedule, pool_, search_, empty_hosts_.emplace(instance), static_cast<Starter&>(*this));
  if (instance.rules.queue->order == QueueOrder::conservative) {
    disciplines_.push_back(std::make_unique<Conservative>(*context_));
    return;
  }
  if (instance.rules.queue->order == QueueOrder::slurm) {
    disciplines_.push_back(std::make_unique<SlurmQueue>(*context_));
    serves_on_each_arrival_ = false;
    return;
  }
  shadow_.emplace(*context_);
  queue_of_host_ = queue_of_each_host(instance);
  const std::uint32_t last = queue_of_host_.empty() ? 0 : std::ranges::max(queue_of_host_);
  while (disciplines_.size() <= last) {
    disciplines_.push_back(hooks.picker == nullptr
                               ? std::make_unique<HeadFirst>(*context_, *shadow_)
                               : std::make_unique<PickedFirst>(*context_, *shadow_, *hooks.picker, waiting_));
  }
}

double ClusterDispatcher::next_own_date() const {
  const double arrival = arrived_ < instance_.jobs.size() ? instance_.jobs[arrived_].arrival : never;
  const double reserved = waiting_.empty() ? never : disciplines_.front()->next_date();
  return std::min({arrival, calendar_.next_date(), waiting_.next_deadline(), reserved});
}

double ClusterDispatcher::step(double now) {
  now_ = now;
  if (executor_ != nullptr) {
    executor_->collect(now, endings_);
  }
  if (!endings_.empty() || next_own_date() <= now) {
    end_attempts();
    change_hosts();
    std::ranges::sort(interrupted_);
    std::ranges::for_each(interrupted_, [&](JobId job) { offer(job); });
    interrupted_.clear();
    if (!waiting_.empty() && disciplines_.front()->next_date() <= now) {
      mark_due(0);
    }
    if (serves_on_each_arrival_) {
      serve_queues();
      expire();
      take_arrivals();
    } else {
      take_arrivals();
      serve_queues();
      expire();
    }
    if (hooks_.on_wait && !waiting_.empty() && waiting_.contains(hooks_.watched)) {
      hooks_.on_wait(now, discipline_of(hooks_.watched).obstacle(hooks_.watched, now));
    }
  }
  if (is_over()) {
    return never;
  }
  const double next = executor_ == nullptr ? next_own_date() : executor_->next_date(next_own_date());
  if (next == never) {
    throw InputError("a running job would never end; check its duration and the speed of its host");
  }
  return next;
}

void ClusterDispatcher::take_arrivals() {
  for (; arrived_ < instance_.jobs.size() && instance_.jobs[arrived_].arrival <= now_; ++arrived_) {
    meters_are_behind_ = true;
    if (context_) {
      context_->estimator.arrived(arrived_);
    }
    offer(arrived_);
    if (serves_on_each_arrival_) {
      serve_queues();
    }
    placer_.arrival_handled(arrived_);
    if (serves_on_each_arrival_) {
      expire();
    }
  }
}

bool ClusterDispatcher::is_over() {
  if (running_ > 0 || arrived_ < instance_.jobs.size()) {
    return false;
  }
  if (std::exchange(meters_are_behind_, false) && instance_.platform.energy) {
    schedule_.host_joules = machines_.joules();
  }
  if (!waiting_.empty() && std::min(calendar_.next_date(), disciplines_.front()->next_date()) != never) {
    return false;
  }
  while (!waiting_.empty()) {
    reject(waiting_.head());
  }
  return true;
}

void ClusterDispatcher::end_attempts() {
  if (endings_.size() > 1) {
    std::ranges::sort(endings_, {}, &Ending::job);
  }
  for (const auto [job, outcome] : endings_) {
    end_attempt(job, outcome);
    if (outcome == Outcome::interrupted && retries_used_[job] < instance_.rules.retries) {
      ++retries_used_[job];
      interrupted_.push_back(job);
    }
    if (context_ && disciplines_.size() > 1 && !context_->limits.empty()) {
      due_.resize(disciplines_.size());  // the limits are shared
      std::iota(due_.begin(), due_.end(), 0);
    } else if (context_) {
      mark_due(queue_number(job));
    }
  }
  endings_.clear();
}

void ClusterDispatcher::end_attempt(JobId job, Outcome outcome) {
  Placement& placement = schedule_.placements[job];
  placement.finish = now_;
  placement.outcome = outcome;
  --running_;
  meters_are_behind_ = true;
  const Allocation where = schedule_.allocations[job];
  const double run_time = now_ - placement.start;
  placer_.release({job, no_host, 0, instance_.jobs[job].job_class, now_, run_time, outcome == Outcome::completed},
                  schedule_.parts_of(where), schedule_.devices_of(where));
  if (context_) {
    context_->ranking.charge(job, -context_->slots_held_by(job), now_);
    discipline_of(job).ended(job, now_);
    if (outcome != Outcome::interrupted && instance_.rules.queue->estimates == Estimates::learned) {
      context_->estimator.ran_for(job, run_time * context_->pace_of(job));
    }
  }
}

void ClusterDispatcher::change_hosts() {
  while (calendar_.next_date() <= now_) {
    const auto [host, access] = calendar_.take_next();
    if (access == Access::open) {
      machines_.turn_on(host);
    } else {
      executor_->turn_off(host, now_, endings_);
    }
    pool_.set_access(host, access);
    placer_.access_changed(host);
    if (context_) {
      if (access == Access::gone) {
        empty_hosts_->remove(host);
      }
      const std::uint32_t queue = disciplines_.size() == 1 ? 0 : queue_of_host_[host];
      disciplines_[queue]->host_changed(host);
      mark_due(queue);
    }
  }
  end_attempts();
}

void ClusterDispatcher::offer(JobId job) {
  if (context_ && empty_hosts_->fits(job) && context_->limits.could_ever_admit(job)) {
    waiting_.add(job, time_after(now_, instance_.rules.queue->max_wait));
    discipline_of(job).add(job, now_);
    mark_due(queue_number(job));
  } else if (context_ || !try_start(job, nullptr)) {
    if (hooks_.on_wait && job == hooks_.watched) {
      const bool is_limited = context_ && !context_->limits.could_ever_admit(job);
      hooks_.on_wait(now_, {is_limited ? "it is by itself above " + context_->limits.obstacle(job, false)
                                       : search_.shortage(Request(instance_, job))});
    }
    placer_.reject(job, now_);
  }
}

void ClusterDispatcher::mark_due(std::uint32_t queue) {
  if (const auto place = std::ranges::lower_bound(due_, queue); place == due_.end() || *place != queue) {
    due_.insert(place, queue);
  }
}

void ClusterDispatcher::serve_queues() {
  for (const std::uint32_t queue : due_) {
    disciplines_[queue]->schedule(now_);
  }
  due_.clear();
}

// One at a time, because the jobs behind one that gives up may still start at this instant.
void ClusterDispatcher::expire() {
  while (waiting_.next_deadline() <= now_) {
    const JobId job = waiting_.next_to_expire();
    discipline_of(job).remove(job, now_);
    reject(job);
    discipline_of(job).schedule(now_);
  }
}

void ClusterDispatcher::reject(JobId job) {
  waiting_.remove(job);
  placer_.reject(job, now_);
}

bool ClusterDispatcher::try_start(JobId job, Restriction* restriction) {
  const PartPlacer::Answer answer = placer_.place(job, now_, restriction);
  if (answer != PartPlacer::Answer::no_room && context_) {
    waiting_.remove(job);
  }
  if (answer == PartPlacer::Answer::placed) {
    begin_attempt(job);
  }
  return answer != PartPlacer::Answer::no_room;
}

void ClusterDispatcher::begin_attempt(JobId job) {
  Placement& placement = schedule_.placements[job];
  if (placement.outcome == Outcome::interrupted) {
    schedule_.lost_attempts.push_back({job, placement, schedule_.allocations[job]});
  }
  const std::span parts = placer_.parts();
  schedule_.allocations[job] = schedule_.allocate(parts, placer_.devices());
  placement.start = now_;
  placement.host = parts.front().host;
  if (executor_ == nullptr) {
    placement.finish = time_after(now_, instance_.jobs[job].duration / pool_.pace_of(parts));
    placement.outcome = outcome_at_end(instance_, job);
    return;
  }
  ++running_;
  if (context_) {
    context_->ranking.charge(job, context_->slots_held_by(job), now_);
    discipline_of(job).started(job, now_);
  }
  if (const std::optional<Outcome> outcome = executor_->start(job, parts, now_)) {
    end_attempt(job, *outcome);
  }
}

}  // namespace slotsim::engine
