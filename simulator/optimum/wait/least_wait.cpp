#include "optimum/wait/least_wait.hpp"

#include <algorithm>
#include <utility>

#include "model/errors.hpp"
#include "optimum/schedule/feasibility.hpp"
#include "optimum/wait/merged_hosts.hpp"
#include "optimum/wait/wait_solver.hpp"

namespace slotsim::optimum {
namespace {

bool has_started(const Placement& placement) { return placement.outcome != Outcome::rejected; }

bool is_measured(const Instance& instance, JobId job) {
  return instance.jobs[job].arrival >= instance.jobs.front().arrival + instance.rules.warm_up;
}

// Adds up as a policy's measure does, so that equal schedules give equal figures.
double measured_wait(const Instance& instance, const Schedule& schedule) {
  double total = 0;
  for (JobId job = 0; job < schedule.placements.size(); ++job) {
    if (has_started(schedule.placements[job]) && is_measured(instance, job)) {
      total += std::max(schedule.placements[job].start - instance.jobs[job].arrival, 0.0);
    }
  }
  return total;
}

bool gives_up_early(const Instance& instance, const Schedule& schedule) {
  if (instance.rules.retries == 0 || instance.outages.empty()) {
    return false;
  }
  std::vector<std::int32_t> retries(instance.jobs.size());
  for (const LostAttempt& attempt : schedule.lost_attempts) {
    ++retries[attempt.job];
  }
  for (JobId job = 0; job < retries.size(); ++job) {
    if (schedule.placements[job].outcome == Outcome::interrupted && retries[job] < instance.rules.retries) {
      return true;
    }
  }
  return false;
}

// Improves the schedule, and returns a lower bound on the total wait.
double close_in(const WaitProblem& problem, const WaitOptions& options, Schedule& schedule) {
  const Instance& instance = problem.instance;
  const std::optional<MergedHosts> merged = MergedHosts::of(instance);
  Timetable timetable = timetable_of(instance, schedule);
  if (merged) {
    merged->merge(timetable);
  }
  const WaitProblem same{merged ? merged->instance() : instance, problem.started, problem.counted,
                         problem.drops_retries};
  WaitSolver solver(same, std::move(timetable), options);
  const double lower = solver.solve();
  timetable = std::move(solver).best();
  if (total_wait(problem, timetable) < measured_wait(instance, schedule)) {
    if (merged) {
      merged->spread(timetable);
    }
    schedule = schedule_of(instance, std::move(timetable));
  }
  return lower;
}

LeastWait least_wait_from(const Instance& instance, Schedule schedule, bool drops_retries, const WaitOptions& options) {
  LeastWait least;
  WaitProblem problem{.instance = instance, .drops_retries = drops_retries};
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    problem.started.push_back(has_started(schedule.placements[job]));
    problem.counted.push_back(problem.started.back() && is_measured(instance, job));
    (problem.started.back() ? least.jobs : least.left_out) += is_measured(instance, job) ? 1 : 0;
  }
  if (least.jobs == 0) {
    return {.reason = "no job that counts ever starts"};
  }
  const auto jobs = static_cast<double>(least.jobs);
  least.lower = measured_wait(instance, schedule) > 0 ? close_in(problem, options, schedule) / jobs : 0;
  least.upper = measured_wait(instance, schedule) / jobs;
  if (const auto fault = find_fault(instance, schedule)) {
    throw RunError("in the best offline schedule, " + *fault + "; this is a bug, and --no-optimum avoids it");
  }
  // Rounding adds up along a queue.
  const double error = 1e-9 * least.upper + (uses_activities(instance) ? activity_slack * jobs : 0) +
                       4 * time_error * instance.jobs.back().arrival * jobs;
  if (least.lower > least.upper + error) {
    throw RunError("a schedule beats the bound on the mean wait; this is a bug, and --no-optimum avoids it");
  }
  least.exact = least.lower >= least.upper * (1 - 1e-9);
  least.lower = least.exact ? least.upper : least.lower;
  least.schedule = std::move(schedule);
  return least;
}

}  // namespace

std::size_t LeastWaits::add(Schedule schedule) {
  const double total = measured_wait(instance_, schedule);
  const bool drops_retries = gives_up_early(instance_, schedule);
  const auto group = std::ranges::find_if(groups_, [&](const Group& own) {
    return std::ranges::equal(own.best.placements, schedule.placements, {}, has_started, has_started);
  });
  if (group == groups_.end()) {
    groups_.push_back({std::move(schedule), total, drops_retries});
    return groups_.size() - 1;
  }
  group->drops_retries = group->drops_retries || drops_retries;
  if (total < group->total_wait) {
    group->best = std::move(schedule);
    group->total_wait = total;
  }
  return group - groups_.begin();
}

std::vector<LeastWait> LeastWaits::solve(const WaitOptions& options) && {
  std::vector<LeastWait> bounds;
  const auto report = [&](double share) {
    if (options.progress) {
      options.progress((static_cast<double>(bounds.size()) + share) / static_cast<double>(groups_.size()));
    }
  };
  for (Group& group : groups_) {
    bounds.push_back(least_wait_from(instance_, std::move(group.best), group.drops_retries, {options.effort, report}));
    report(0);
  }
  return bounds;
}

}  // namespace slotsim::optimum
