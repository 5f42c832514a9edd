#include "optimum/wait/wait_limits.hpp"

#include <algorithm>
#include <array>

#include "model/fit.hpp"
#include "optimum/bounds.hpp"
#include "optimum/wait/merged_hosts.hpp"
#include "optimum/wait/upper/list_scheduling.hpp"
#include "optimum/wait/wait_solver.hpp"

namespace slotsim::optimum {
namespace {

bool all_fit_alone(const Instance& instance, const std::vector<bool>& counted) {
  EmptyFit empty(instance);
  for (JobId job = 0; job < counted.size(); ++job) {
    if (counted[job] && !empty.fits(job)) {
      return false;
    }
  }
  return true;
}

// The wait of this rank in a schedule that is quick to make; `never` if there is none.
double reached_wait(const Instance& instance, const std::vector<bool>& counted, std::int64_t rank) {
  constexpr std::int64_t work_a_job = 5000;
  std::vector<double> arrivals(counted.size());
  std::ranges::transform(instance.jobs, arrivals.begin(), &Job::arrival);
  const std::optional<Timetable> timetable =
      dispatch_in_order({instance, counted, counted}, {std::vector<Reservation>(counted.size())},
                        {arrivals, work_a_job * std::ssize(counted)});
  if (!timetable) {
    return never;
  }
  std::vector<double> waits;
  for (JobId job = 0; job < counted.size(); ++job) {
    if (counted[job]) {
      waits.push_back(timetable->jobs[job].start - arrivals[job]);
    }
  }
  std::ranges::nth_element(waits, waits.begin() + rank - 1);
  return waits[rank - 1];
}

}  // namespace

double least_mean_wait(const Instance& instance, const std::vector<bool>& counted, double target) {
  constexpr double far_beyond = 4;
  if (!all_fit_alone(instance, counted)) {
    return never;
  }
  const auto jobs = static_cast<double>(std::ranges::count(counted, true));
  const std::optional<MergedHosts> merged = MergedHosts::of(instance);
  // With a `max_wait`, a retry may time out.
  const WaitProblem problem{merged ? merged->instance() : instance, counted, counted,
                            !instance.rules.waits_without_limit()};
  const double total =
      WaitSolver(problem, {std::vector<Reservation>(counted.size())}, {}).prove(far_beyond * target * jobs + 1);
  // A policy's waits carry rounding errors, which add up along a queue.
  const double error = uses_activities(instance) ? activity_slack : time_error * instance.jobs.back().arrival;
  return std::max(total / jobs * (1 - 1e-9) - error * jobs, 0.0);
}

// The jobs that wait no longer than some time are a schedule for a queue with that `max_wait`. If that has to reject
// more jobs than may lie above the percentile, the percentile is longer.
double least_wait_percentile(Instance instance, const std::vector<bool>& counted, int percent, double target) {
  constexpr std::array multiples{0.5, 0.75, 0.9, 1.0, 1.25, 2.0, 4.0};
  if (!all_fit_alone(instance, counted)) {
    return never;
  }
  const auto jobs = std::ranges::count(counted, true);
  const auto may_exceed = jobs - (percent * jobs + 99) / 100;
  const double just_above = target * (1 + 1e-9) + 1e-6;
  const double reached = reached_wait(instance, counted, jobs - may_exceed);
  const auto is_exceeded = [&](double multiple) {
    instance.rules.queue->max_wait = multiple * just_above;
    return multiple * just_above < reached &&
           least_rejections(instance, counted) > static_cast<double>(may_exceed) + 1e-6;
  };
  double proven = 0;
  for (std::size_t low = 0, high = multiples.size(); low < high;) {
    if (const std::size_t middle = (low + high) / 2; is_exceeded(multiples.at(middle))) {
      proven = multiples.at(middle) * just_above;
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return proven;
}

}  // namespace slotsim::optimum
