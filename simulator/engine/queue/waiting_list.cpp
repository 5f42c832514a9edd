#include "engine/queue/waiting_list.hpp"

namespace slotsim::engine {

WaitingList::WaitingList(const Instance& instance, const Estimator& estimator, Ranking& ranking)
    : instance_(instance), estimator_(estimator), ranking_(ranking), keys_hold_until_(ranking.expiry(0)) {
  const Queue& queue = *instance.rules.queue;
  if (queue.backfill == BackfillOrder::shortest && queue.order != QueueOrder::fifo) {
    by_estimate_.emplace();
  }
}

Waiting WaitingList::entry_of(JobId job, bool by_estimate) const {
  const auto [key, age] = ranking_[job];
  const double estimate = estimator_.estimate(job);
  return {.key = by_estimate && age == Ranking::Age::young ? estimate : key,
          .estimate = estimate,
          .job = job,
          .slots = instance_.jobs[job].slots,
          .age = age};
}

void WaitingList::insert(JobId job) {
  by_priority_.insert(entry_of(job, false));
  if (by_estimate_) {
    by_estimate_->insert(entry_of(job, true));
  }
}

void WaitingList::erase(JobId job) {
  by_priority_.erase(entry_of(job, false));
  if (by_estimate_) {
    by_estimate_->erase(entry_of(job, true));
  }
}

void WaitingList::add(JobId job, double now) {
  ranking_[job] = {ranking_.key(job, estimator_.estimate(job), now), Ranking::Age::young};
  insert(job);
  if (instance_.rules.queue->oldest_first_after != never) {
    young_.push(job);
  }
}

void WaitingList::remove(JobId job) {
  erase(job);
  ranking_[job].age = Ranking::Age::absent;
}

void WaitingList::bring_up_to_date(double now) {
  const double patience = instance_.rules.queue->oldest_first_after;
  for (; !young_.empty() && time_after(instance_.jobs[young_.top()].arrival, patience) <= now; young_.pop()) {
    if (const JobId job = young_.top(); ranking_[job].age == Ranking::Age::young) {
      erase(job);
      ranking_[job] = {0, Ranking::Age::overdue};
      insert(job);
    }
  }
  if (now >= keys_hold_until_) {
    keys_hold_until_ = ranking_.expiry(now);
    by_priority_.change_all([&](Waiting& waiting) {
      if (waiting.age == Ranking::Age::young) {
        waiting.key = ranking_[waiting.job].key = ranking_.key(waiting.job, waiting.estimate, now);
      }
    });
  }
}

const std::vector<WaitingList::Size>& WaitingList::front_of(List::Block& block) {
  std::vector<Size>& front = block.summary;
  if (!block.has_summary) {
    block.has_summary = true;
    front.clear();
    for (const Waiting& job : block.items) {
      const auto undercuts = [](const auto& one, const auto& other) {
        return one.slots <= other.slots && one.estimate <= other.estimate;
      };
      if (std::ranges::none_of(front, [&](const Size& size) { return undercuts(size, job); })) {
        std::erase_if(front, [&](const Size& size) { return undercuts(job, size); });
        front.push_back({job.slots, job.estimate});
      }
    }
  }
  return front;
}

}  // namespace slotsim::engine
