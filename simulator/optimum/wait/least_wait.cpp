#include "optimum/wait/least_wait.hpp"

#include <algorithm>
#include <utility>

#include "model/errors.hpp"
#include "optimum/schedule/feasibility.hpp"

namespace slotsim::optimum {
namespace {

bool has_started(const Placement& placement) { return placement.outcome != Outcome::rejected; }

bool is_measured(const Instance& instance, JobId job) {
  return instance.jobs[job].arrival >= instance.jobs.front().arrival + instance.rules.warm_up;
}

}  // namespace

std::size_t LeastWaits::add(Schedule schedule) {
  double total = 0;
  for (JobId job = 0; job < schedule.placements.size(); ++job) {
    if (has_started(schedule.placements[job]) && is_measured(instance_, job)) {
      total += schedule.placements[job].start - instance_.jobs[job].arrival;
    }
  }
  const auto group = std::ranges::find_if(groups_, [&](const Group& own) {
    return std::ranges::equal(own.best.placements, schedule.placements, {}, has_started, has_started);
  });
  if (group == groups_.end()) {
    groups_.push_back({std::move(schedule), total, false});
    return groups_.size() - 1;
  }
  if (total < group->total_wait) {
    *group = {std::move(schedule), total, false};
  }
  return group - groups_.begin();
}

std::vector<LeastWait> LeastWaits::solve(const WaitOptions& /*options*/) && {
  std::vector<LeastWait> bounds;
  for (Group& group : groups_) {
    LeastWait& bound = bounds.emplace_back();
    for (JobId job = 0; job < instance_.jobs.size(); ++job) {
      (has_started(group.best.placements[job]) ? bound.jobs : bound.left_out) += is_measured(instance_, job) ? 1 : 0;
    }
    if (bound.jobs == 0) {
      bound = {.reason = "no job that counts ever starts"};
      continue;
    }
    if (const auto fault = find_fault(instance_, group.best)) {
      throw RunError("the offline schedule breaks a rule: " + *fault);
    }
    bound.upper = group.total_wait / static_cast<double>(bound.jobs);
    bound.exact = bound.upper == 0;
    bound.schedule = std::move(group.best);
  }
  return bounds;
}

}  // namespace slotsim::optimum
