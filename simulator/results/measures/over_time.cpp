#include "results/measures/over_time.hpp"

#include <cmath>

namespace slotsim::results {

Window window_of(const Instance& instance) {
  if (instance.jobs.empty()) {
    return {};
  }
  const Window arrivals{instance.jobs.front().arrival, instance.jobs.back().arrival};
  if (arrivals.end > arrivals.start) {
    return arrivals;
  }
  const double longest = std::ranges::max(instance.jobs, {}, &Job::duration).duration;
  return {arrivals.start, arrivals.start + longest / instance.slowest_speed()};
}

std::vector<std::size_t> timeline_prefixes(std::size_t jobs) {
  std::vector<std::size_t> prefixes(std::min(jobs, timeline_points));
  for (std::size_t point = 0; point < prefixes.size(); ++point) {
    prefixes[point] = jobs * (point + 1) / prefixes.size();
  }
  return prefixes;
}

Window measured_window(const Instance& instance) {
  const Window whole = window_of(instance);
  return {whole.start + instance.rules.warm_up, whole.end};
}

double end_of_interval(Window window, std::size_t count) {
  return count == timeline_points
             ? window.end
             : window.start + (window.end - window.start) * static_cast<double>(count) / timeline_points;
}

JobId first_measured_job(const Instance& instance) {
  const auto first = std::ranges::lower_bound(instance.jobs, measured_window(instance).start, {}, &Job::arrival);
  return static_cast<JobId>(first - instance.jobs.begin());
}

std::vector<double> LevelOverTime::means() const {
  std::vector<double> means(timeline_points);
  double level = 0;
  for (std::size_t point = 0; point < timeline_points; ++point) {
    level += steps_[point];
    means[point] = level + partial_[point];
  }
  return means;
}

double share_of_level(double part, double whole) {
  return whole > 1e-9 ? std::clamp(std::round(part / whole * 1e9) / 1e9, 0.0, 1.0) : 0;
}

Clock::Clock(const Instance& instance) {
  if (instance.rules.capacity == Capacity::horizon) {
    prefixes_ = timeline_prefixes(instance.jobs.size());
  } else {
    whole_ = window_of(instance);
    measured_ = measured_window(instance);
  }
}

}  // namespace slotsim::results
