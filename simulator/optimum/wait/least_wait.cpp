#include "optimum/wait/least_wait.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/errors.hpp"
#include "optimum/schedule/feasibility.hpp"
#include "optimum/wait/exact_waits.hpp"
#include "optimum/wait/list_scheduling.hpp"
#include "optimum/wait/local_search.hpp"
#include "optimum/wait/merged_hosts.hpp"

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

// Else only the engine can tell when a job ends.
bool has_known_run_times(const Instance& instance) {
  const auto has_profile = [](const HostGroup& group) { return !group.speed_profile.steps.empty(); };
  return !uses_activities(instance) ||
         (instance.platform.file.empty() && !instance.has_input_data() &&
          std::ranges::none_of(instance.groups, has_profile) &&
          std::ranges::all_of(instance.hosts, [](const Host& host) { return host.cores >= host.slots; }));
}

// In steps of about 5 ns. A small instance gets the same for each job; a large one gets less, down to a floor.
std::int64_t work_for(const Instance& instance, double effort) {
  constexpr double most_a_job = 55'000;
  constexpr double least_a_job = 3000;
  constexpr double small = 4000;
  const auto jobs = static_cast<double>(instance.jobs.size());
  const double a_job = std::clamp(most_a_job * std::pow(small / jobs, 2.0 / 3), least_a_job, most_a_job);
  return static_cast<std::int64_t>(std::min(effort * a_job * jobs, 1e17)) + 1;
}

int passes_for(double effort) { return static_cast<int>(std::clamp(120 * effort, 3.0, 1e6)); }

// The share of all the hosts that a job takes, of whatever it takes most of, times its duration.
std::vector<double> areas_of(const Instance& instance) {
  std::vector<double> totals(instance.resources.size());
  for (std::size_t index = 0; index < instance.capacities.size(); ++index) {
    totals[index % totals.size()] += static_cast<double>(instance.capacities[index]);
  }
  const auto slots = static_cast<double>(instance.total_slots());
  std::vector<double> areas(instance.jobs.size());
  for (JobId job = 0; job < areas.size(); ++job) {
    double share = instance.jobs[job].slots / slots;
    for (ResourceId id = 0; id < totals.size(); ++id) {
      share = std::max(share, static_cast<double>(instance.shape(job).demands[id]) / std::max(totals[id], 1.0));
    }
    areas[job] = share * holding_time(instance, job, 1);
  }
  return areas;
}

// Closes in on the least total wait from both sides.
class WaitSolver {
 public:
  WaitSolver(const WaitProblem& problem, Timetable timetable, const WaitOptions& options)
      : problem_(problem),
        options_(options),
        work_(work_for(problem.instance, options.effort)),
        best_(std::move(timetable)),
        upper_(total_wait(problem, best_)) {}

  // Returns the lower bound.
  double solve() {
    constexpr double share_of_prices = 0.35;
    const Instance& instance = problem_.instance;
    const bool plans = has_known_run_times(instance);
    const std::vector<double> areas = areas_of(instance);
    if (plans) {
      consider(dispatch_in_order(problem_, best_, {areas, work_ / 3}));
    }
    if (upper_ == 0) {
      return 0;
    }
    std::optional<WaitPrices> prices(std::in_place, problem_, best_);
    prices->raise({passes_for(options_.effort), static_cast<std::int64_t>(share_of_prices * static_cast<double>(work_)),
                   upper_ * (1 - 1e-6), progress_between(0, share_of_prices)});
    double lower = prices->bound();
    if (!plans) {
      return lower;
    }
    const std::vector<double> starts(prices->mean_starts().begin(), prices->mean_starts().end());
    const auto jobs = std::ranges::count(problem_.counted, true);
    // Under activities a job may survive an outage by a rounding error.
    if (jobs > most_jobs_for_exact_waits || (uses_activities(instance) && !instance.outages.empty())) {
      prices.reset();
    }
    list_by_priced_starts(starts, areas);
    shorten_waits(problem_,
                  {work_ * 6 / 10, lower * (1 + 1e-3 / options_.effort), 3e-3 / options_.effort,
                   progress_between(share_of_prices, 1)},
                  best_);
    upper_ = total_wait(problem_, best_);
    if (prices && lower < upper_) {
      constexpr std::int64_t small = 30;  // beyond this it seldom succeeds
      const double most_work = std::min(options_.effort, 1e3) * (jobs <= small ? 2e7 : 5e6);
      ExactWaits exact = search_exact_waits(problem_, *prices, upper_, static_cast<std::int64_t>(most_work));
      lower = std::max(lower, exact.lower);
      consider(std::move(exact.better));
    }
    return lower;
  }

  [[nodiscard]] Timetable best() && { return std::move(best_); }

 private:
  bool consider(std::optional<Timetable> timetable) {
    if (const double total = timetable ? total_wait(problem_, *timetable) : never; total < upper_) {
      upper_ = total;
      best_ = std::move(*timetable);
    }
    return timetable.has_value();
  }

  // The prices start a job in slices, so its mean start is too early; the more so, the larger it is.
  void list_by_priced_starts(const std::vector<double>& starts, const std::vector<double>& areas) {
    std::vector<double> keys(starts.size());
    const auto listing = [&](double weight, std::int64_t most_work) {
      std::ranges::transform(starts, areas, keys.begin(),
                             [&](double start, double area) { return start + weight * area; });
      return Listing{keys, most_work};
    };
    const bool is_cheap = consider(list_in_order(problem_, best_, listing(0.5, work_ / 6)));
    if (!is_cheap) {
      consider(dispatch_in_order(problem_, best_, listing(0.5, work_ / 3)));
    }
    for (const double weight : {1.5, 0.15}) {
      if (!is_cheap || !consider(list_in_order(problem_, best_, listing(weight, work_ / 50)))) {
        break;
      }
    }
  }

  [[nodiscard]] std::function<void(double)> progress_between(double from, double to) const {
    return [this, from, to](double share) {
      if (options_.progress) {
        options_.progress(from + share * (to - from));
      }
    };
  }

  const WaitProblem& problem_;
  const WaitOptions& options_;
  std::int64_t work_;
  Timetable best_;
  double upper_;
};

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
    bounds.push_back(least_wait_from(instance_, std::move(group.best), group.drops_retries,
                                     {.effort = options.effort, .progress = report}));
    report(0);
  }
  return bounds;
}

}  // namespace slotsim::optimum
