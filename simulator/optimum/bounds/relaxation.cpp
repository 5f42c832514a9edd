#include "optimum/bounds/relaxation.hpp"

#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

namespace slotsim::optimum {
namespace {

// Of figures that are multiples of 1/1024; 0 if any is not.
template <typename Figure>
double common_divisor(std::size_t count, const Figure& figure) {
  constexpr double parts = 1024;
  std::int64_t divisor = 0;
  for (std::size_t index = 0; index < count; ++index) {
    const double scaled = figure(index) * parts;
    if (scaled != std::floor(scaled) || scaled > 1e15) {
      return 0;
    }
    divisor = std::gcd(divisor, static_cast<std::int64_t>(scaled));
  }
  return static_cast<double>(divisor) / parts;
}

double grain_of(const Instance& instance) {
  // Parts on hosts of different weights are worth something each.
  const bool has_one_weight =
      std::ranges::adjacent_find(instance.hosts, std::not_equal_to(), &Host::weight) == instance.hosts.end();
  const auto least_step = [&](JobId job) {
    return instance.size(job) / (has_one_weight || instance.shape(job).nodes == 1 ? 1 : instance.jobs[job].slots);
  };
  return common_divisor(instance.jobs.size(), least_step) *
         common_divisor(instance.hosts.size(), [&](HostId host) { return instance.hosts[host].weight; });
}

std::vector<bool> hopeless_jobs(const Instance& instance, bool must_complete) {
  std::vector<bool> hopeless = must_complete ? instance.details.fails : std::vector<bool>{};
  if (!instance.is_plain()) {
    hopeless.resize(instance.jobs.size());
    EmptyFit empty(instance);
    for (JobId job = 0; job < hopeless.size(); ++job) {
      hopeless[job] = hopeless[job] || !empty.fits(job);
    }
  }
  return hopeless;
}

}  // namespace

Relaxation::Relaxation(const Instance& instance, Pools pools, const std::vector<bool>* counted)
    : instance_(instance),
      pools_(std::move(pools)),
      counted_(counted),
      hopeless_(hopeless_jobs(instance, counted == nullptr)),
      slack_(uses_activities(instance) ? activity_slack : 0),
      grain_(counted != nullptr ? 1 : grain_of(instance)) {
  if (!instance.is_plain()) {
    dimensions_.emplace(instance, pools_);
  }
  const bool retries = counted == nullptr && instance.rules.retries > 0;
  if (is_horizon(instance) || (!instance.rules.queue && !retries)) {
    return;
  }
  bool any_window = false;
  latest_starts_.reserve(instance.jobs.size());
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    const double arrival = instance.jobs[job].arrival;
    const double latest = instance.rules.queue ? deadline_of(instance, job) + slack_ : arrival;
    latest_starts_.push_back(retries ? latest_retry(job, latest) : latest);
    any_window = any_window || latest_starts_.back() > arrival;
  }
  keeps_turns_ = !instance.rules.queue && instance.outages.empty() && !any_window;
  if (!any_window) {
    latest_starts_ = {};
  }
}

Relaxation::Relaxation(Relaxation loose, HostCuts cuts) : Relaxation(std::move(loose)) {
  dimensions_.emplace(instance_, pools_, std::move(cuts));
}

Hold Relaxation::hold(JobId job, double start, double run) const {
  Hold held = hold_of(instance_, job, start, time_after(start, run));
  if (!keeps_turns_ && held.to.time == start) {
    held.to = held.from;
  }
  return held;
}

// The last outage that can hit an attempt that starts by `latest_start`; -never if there is none.
double Relaxation::last_interruption(JobId job, double latest_start) const {
  const Job& own = instance_.jobs[job];
  double last = -never;
  double slowest_of_all = never;
  for (const PoolId id : pools_.of_set(own.eligible)) {
    slowest_of_all = std::min(slowest_of_all, pools_[id].slowest);
  }
  for (const PoolId id : pools_.of_set(own.eligible)) {
    const Pool& pool = pools_[id];
    const double slowest = instance_.shape(job).nodes == 1 ? pool.slowest : slowest_of_all;
    const bool is_unbounded = slowest == 0 || (uses_activities(instance_) && instance_.input_bytes(job) > 0);
    const double longest_run = std::min(is_unbounded ? never : own.duration / slowest, instance_.time_limit(job));
    // At its time limit a job may still be running, and the outage of that instant may come first.
    const double end = time_after(latest_start, longest_run) + slack_;
    const auto later = std::ranges::upper_bound(pool.outages, end, {}, &Outage::down);
    if (has_room_for_a_part(instance_, job, pool) && later != pool.outages.begin() &&
        std::prev(later)->down > own.arrival) {
      last = std::max(last, std::prev(later)->down);
    }
  }
  return last;
}

double Relaxation::latest_retry(JobId job, double latest_start) const {
  // With no queue and one pool, the attempts together hold all that one run from the arrival would.
  if (!instance_.rules.queue && pools_.of_set(instance_.jobs[job].eligible).size() <= 1) {
    return latest_start;
  }
  if (may_lose_its_link(instance_, job)) {
    return never;
  }
  constexpr int most_followed = 32;
  for (int retry = 0; retry < instance_.rules.retries; ++retry) {
    const double after = last_interruption(job, retry < most_followed ? latest_start : never);
    const double later = time_after(after, longest_wait(instance_)) + slack_;
    if (after == -never || later <= latest_start) {
      break;
    }
    latest_start = later;
  }
  return latest_start;
}

double Relaxation::best_worth(JobId job) const {
  double best = 0;
  for_each_option(job, [&](const Option& option) { best = std::max(best, option.worth); });
  return best;
}

double Relaxation::total_worth() const {
  long double total = 0;  // like value_of, so that a schedule that takes every job comes out equal
  for (JobId job = 0; job < instance_.jobs.size(); ++job) {
    total += best_worth(job);
  }
  return static_cast<double>(total);
}

}  // namespace slotsim::optimum
