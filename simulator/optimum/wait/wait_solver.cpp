#include "optimum/wait/wait_solver.hpp"

#include <algorithm>
#include <utility>

#include "optimum/wait/exact/exact_waits.hpp"
#include "optimum/wait/upper/list_scheduling.hpp"
#include "optimum/wait/upper/local_search.hpp"

namespace slotsim::optimum {
namespace {

// Else only the engine can tell when a job ends.
bool has_known_run_times(const Instance& instance) {
  const auto has_profile = [](const HostGroup& group) { return !group.speed_profile.steps.empty(); };
  return !uses_activities(instance) ||
         (instance.platform.file.empty() && !instance.has_input_data() &&
          std::ranges::none_of(instance.groups, has_profile) &&
          std::ranges::all_of(instance.hosts, [](const Host& host) { return host.cores >= host.slots; }));
}

// In steps of a few nanoseconds. Small instances come by the hundred, in sweeps; on large ones a pass takes long.
std::int64_t work_for(const Instance& instance, double effort) {
  const auto jobs = static_cast<double>(instance.jobs.size());
  const double work = std::min(jobs * (20'000 + 20 * jobs), 2.4e8 + 2500 * jobs);
  return static_cast<std::int64_t>(std::min(effort * work, 1e17)) + 1;
}

int passes_for(double effort) { return static_cast<int>(std::clamp(150 * effort, 3.0, 1e6)); }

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

// For want of a schedule, something to draw a grid from.
Timetable without_waiting(const WaitProblem& problem) {
  const Instance& instance = problem.instance;
  Timetable timetable{std::vector<Reservation>(instance.jobs.size())};
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    if (const Job& own = instance.jobs[job]; problem.counted[job]) {
      const std::span hosts = instance.eligible_hosts(job);
      timetable.jobs[job] = {own.arrival, own.arrival + own.duration, {{hosts[job % hosts.size()], own.slots}}};
    }
  }
  return timetable;
}

}  // namespace

WaitSolver::WaitSolver(const WaitProblem& problem, Timetable timetable, WaitOptions options)
    : problem_(problem),
      options_(std::move(options)),
      work_(work_for(problem.instance, options_.effort)),
      areas_(areas_of(problem.instance)),
      best_(std::move(timetable)),
      upper_(total_wait(problem, best_)) {}

bool WaitSolver::consider(std::optional<Timetable> timetable) {
  if (const double total = timetable ? total_wait(problem_, *timetable) : never; total < upper_) {
    upper_ = total;
    best_ = std::move(*timetable);
  }
  return timetable.has_value();
}

// Under activities a job may survive an outage by a rounding error, which the exact search does not know.
bool WaitSolver::is_small() const {
  const Instance& instance = problem_.instance;
  return std::ranges::count(problem_.counted, true) <= most_jobs_for_exact_waits && has_known_run_times(instance) &&
         (!uses_activities(instance) || instance.outages.empty());
}

// A bound for some of the jobs holds for all, and those that run while nobody waits add next to nothing.
WaitProblem WaitSolver::near_waits() const {
  WaitProblem near = problem_;
  if (is_small()) {
    return near;
  }
  const std::vector<Job>& jobs = problem_.instance.jobs;
  std::vector<std::pair<double, double>> periods;
  for (JobId job = 0; job < jobs.size(); ++job) {
    const Reservation& own = best_.jobs[job];
    if (!problem_.counted[job] || own.start <= jobs[job].arrival) {
      continue;
    }
    if (periods.empty() || periods.back().second < jobs[job].arrival) {
      periods.emplace_back(jobs[job].arrival, 0);
    }
    periods.back().second = std::max(periods.back().second, own.finish + (own.start - jobs[job].arrival));
  }
  auto period = periods.begin();
  for (JobId job = 0; job < jobs.size(); ++job) {
    while (period != periods.end() && period->second < jobs[job].arrival) {
      ++period;
    }
    near.counted[job] = near.counted[job] && period != periods.end() && period->first <= best_.jobs[job].finish;
  }
  return near;
}

// The prices start a job in slices, so its mean start is too early; the more so, the larger it is.
void WaitSolver::list_by_priced_starts(const std::vector<double>& starts) {
  std::vector<double> keys(starts.size());
  const auto listing = [&](double weight, std::int64_t most_work) {
    std::ranges::transform(starts, areas_, keys.begin(),
                           [&](double start, double area) { return start + weight * area; });
    return Listing{keys, most_work};
  };
  if (!consider(list_in_order(problem_, best_, listing(0.5, work_ / 6)))) {
    consider(dispatch_in_order(problem_, best_, listing(0.5, work_ / 3)));
    return;
  }
  for (const double weight : {1.5, 0.15}) {
    if (!consider(list_in_order(problem_, best_, listing(weight, work_ / 50)))) {
      break;
    }
  }
}

std::function<void(double)> WaitSolver::progress_between(double from, double to) const {
  return [this, from, to](double share) {
    if (options_.progress) {
      options_.progress(from + share * (to - from));
    }
  };
}

double WaitSolver::solve() {
  constexpr double share_of_prices = 0.35;
  const double effort = options_.effort;
  const bool plans = has_known_run_times(problem_.instance);
  if (plans) {
    consider(dispatch_in_order(problem_, best_, {areas_, work_ / 2}));
  }
  if (upper_ == 0) {
    return 0;
  }
  std::optional<WaitPrices> prices(std::in_place, near_waits(), best_);
  prices->raise({passes_for(effort), static_cast<std::int64_t>(share_of_prices * static_cast<double>(work_)),
                 upper_ * (1 - 1e-6), progress_between(0, share_of_prices)});
  double lower = prices->bound();
  if (!plans) {
    return lower;
  }
  const std::vector<double> starts(prices->mean_starts().begin(), prices->mean_starts().end());
  const std::int64_t left = std::max(work_ - prices->work(), work_ / 2);
  if (!is_small()) {
    prices.reset();
  }
  list_by_priced_starts(starts);
  shorten_waits(problem_, {left, lower * (1 + 1e-3 / effort), 3e-3 / effort, progress_between(share_of_prices, 1)},
                best_);
  upper_ = total_wait(problem_, best_);
  if (prices && lower < upper_) {
    // With more jobs than this it seldom succeeds.
    const double most_work = std::min(effort, 1e3) * (std::ranges::count(problem_.counted, true) <= 40 ? 2e7 : 5e6);
    ExactWaits exact = search_exact_waits(problem_, *prices, upper_, static_cast<std::int64_t>(most_work));
    lower = std::max(lower, exact.lower);
    consider(std::move(exact.better));
  }
  return lower;
}

double WaitSolver::prove(double enough) {
  constexpr std::int64_t work_a_job = 2500;
  constexpr std::int64_t small_work = 2'000'000;
  const bool has_schedule = consider(dispatch_in_order(problem_, best_, {areas_, work_}));
  if (upper_ == 0) {
    return 0;
  }
  WaitPrices prices(has_schedule ? near_waits() : problem_, has_schedule ? best_ : without_waiting(problem_));
  prices.raise({passes_for(0.5), small_work + work_a_job * std::ssize(areas_), std::min(enough, upper_ * (1 - 1e-6))});
  const bool goes_on = has_schedule && is_small() && prices.bound() < enough;
  return std::max(prices.bound(), goes_on ? search_exact_waits(problem_, prices, upper_, small_work).lower : 0);
}

}  // namespace slotsim::optimum
