// The stretch of time that is measured, and levels over it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "model/schedule.hpp"

namespace slotsim::results {

inline constexpr std::size_t timeline_points = 200;

struct Window {
  double start = 0;
  double end = 0;

  [[nodiscard]] double overlap(double from, double until) const {
    return std::max(0.0, std::min(until, end) - std::max(from, start));
  }
};

// From the first arrival to the last; if those coincide, to the longest job's end. The same for every policy.
[[nodiscard]] Window window_of(const Instance& instance);

// The same, without the warm-up.
[[nodiscard]] Window measured_window(const Instance& instance);

// The first that arrives after the warm-up.
[[nodiscard]] JobId first_measured_job(const Instance& instance);

// When the first `count` of the timeline's intervals are over.
[[nodiscard]] double end_of_interval(Window window, std::size_t count);

// Under horizon, the numbers of jobs offered at the timeline's points.
[[nodiscard]] std::vector<std::size_t> timeline_prefixes(std::size_t jobs);

// The mean of a level in each of the timeline's intervals, at a constant cost for a stretch of any length.
class LevelOverTime {
 public:
  explicit LevelOverTime(Window window)
      : window_(window),
        points_per_second_(window.end > window.start ? timeline_points / (window.end - window.start) : 0),
        partial_(timeline_points + 1),
        steps_(timeline_points + 2) {}

  void add(double from, double until, double level) {
    add_from(from, level);
    add_from(until, -level);
  }

  [[nodiscard]] std::vector<double> means() const;

 private:
  void add_from(double time, double level) {
    const double position = (std::clamp(time, window_.start, window_.end) - window_.start) * points_per_second_;
    const auto point = std::min(static_cast<std::size_t>(position), timeline_points);
    partial_[point] += level * (static_cast<double>(point + 1) - position);
    steps_[point + 1] += level;
  }

  Window window_;
  double points_per_second_;
  std::vector<double> partial_;
  std::vector<double> steps_;
};

// Of two means of levels. Nine decimals drop the noise of the running sums.
[[nodiscard]] double share_of_level(double part, double whole);

// One axis of time for both kinds of capacity. Under horizon it counts the timeline's points, a job holds what it takes
// from the point at which it is offered, and only the last point is measured.
class Clock {
 public:
  explicit Clock(const Instance& instance);

  [[nodiscard]] Window whole() const { return whole_; }
  [[nodiscard]] Window measured() const { return measured_; }
  [[nodiscard]] Window held(JobId job, const Placement& run) const {
    if (prefixes_.empty()) {
      return {run.start, run.finish};
    }
    return {static_cast<double>(std::ranges::upper_bound(prefixes_, std::size_t{job}) - prefixes_.begin()), whole_.end};
  }

 private:
  Window whole_{0, timeline_points};
  Window measured_{timeline_points - 1, timeline_points};
  std::vector<std::size_t> prefixes_;
};

}  // namespace slotsim::results
