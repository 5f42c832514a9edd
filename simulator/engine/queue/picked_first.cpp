#include "engine/queue/picked_first.hpp"

#include <algorithm>

namespace slotsim::engine {

PickedFirst::PickedFirst(QueueContext& context, Shadow& shadow, policies::JobPicker& picker,
                         const JobQueue& all_waiting)
    : HeadFirst(context, shadow),
      picker_(picker),
      all_waiting_(all_waiting),
      resources_(context.instance, &context.pool) {}

void PickedFirst::schedule(double now) {
  pick_time_ = now;
  HeadFirst::schedule(now);
  picker_.count_waiting(now, all_waiting_.size());
}

void PickedFirst::fill_window() {
  window_.clear();
  std::vector<JobId> hopeless;
  waiting().by_priority([&](Waiting& entry) {
    if (!context().limits.admits(entry.job)) {
      return true;
    }
    const bool fits = entry.slots <= context().pool.free_slots() && context().search.fits(entry.job, entry.misfit_at);
    if (!fits && context().empty_hosts.has_lost_hosts() && !context().empty_hosts.fits(entry.job)) {
      hopeless.push_back(entry.job);
    } else {
      window_.push_back({entry.job, entry.estimate, fits});
    }
    return window_.size() < picker_.window();
  });
  for (const JobId job : hopeless) {
    waiting().remove(job);
    context().starter.reject(job);
  }
}

JobId PickedFirst::serve_head() {
  for (fill_window(); std::ranges::any_of(window_, &policies::QueuedJob::fits); fill_window()) {
    const policies::QueuedJob picked =
        window_.at(picker_.pick({pick_time_, window_, all_waiting_.size(), context().pool.free_slots(), resources_}));
    if (!picked.fits) {
      return picked.job;
    }
    waiting().remove(picked.job);
    context().starter.try_start(picked.job, nullptr);
  }
  return window_.empty() ? no_job : window_.front().job;
}

}  // namespace slotsim::engine
