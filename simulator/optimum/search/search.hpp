// The searches that narrow the bounds by ever dearer means, until they are narrow enough. Their schedules run jobs at
// their hosts' plain speeds, so under activities they are only plans.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "optimum/bounds.hpp"
#include "optimum/bounds/relaxation.hpp"

namespace slotsim::optimum {

// Sums of the same worths in another order may differ by this share.
inline constexpr double rounding_error = 1e-13;
inline constexpr int passes_a_round = 20;

// The two ends so far.
class Gap {
 public:
  Gap(const Relaxation& relaxation, double effort, double incumbent_value)
      : instance_(relaxation.instance()),
        effort_(effort),
        incumbent_value_(incumbent_value),
        upper_(relaxation.total_worth()) {}

  [[nodiscard]] double lower() const { return std::max(best_value_, incumbent_value_); }
  [[nodiscard]] double upper() const { return upper_; }
  [[nodiscard]] bool is_closed() const { return lower() >= upper_ * (1 - rounding_error); }
  // The aim is a gap of 1%, and up to 2% on instances so large that closing it further takes long.
  [[nodiscard]] bool is_narrow(double leeway = 1) const {
    const auto jobs = static_cast<double>(instance_.jobs.size());
    const double gap = 0.01 * (1 + jobs / (jobs + 1e5));
    return is_closed() || upper_ - lower() <= upper_ * leeway * gap / effort_;
  }
  // A count of passes or nodes, for the effort.
  [[nodiscard]] int scaled(double count) const {
    return static_cast<int>(std::clamp(std::ceil(count * effort_), 1.0, 1e6));
  }

  void prove(double upper) { upper_ = std::min(upper_, upper); }
  void consider(Schedule schedule) {
    const double value = value_of(instance_, schedule);
    if (value > best_value_) {
      best_value_ = value;
      best_ = std::move(schedule);
    }
  }

  [[nodiscard]] bool beats_incumbent() const { return best_value_ > incumbent_value_; }
  [[nodiscard]] bool trails_incumbent() const { return best_value_ < incumbent_value_; }
  [[nodiscard]] bool has_schedule() const { return best_value_ > 0; }
  [[nodiscard]] const Schedule& best() const { return best_; }
  [[nodiscard]] Schedule take_best() { return std::move(best_); }

 private:
  const Instance& instance_;
  double effort_;
  double incumbent_value_;
  double upper_;
  Schedule best_;
  double best_value_ = 0;
};

// Steps of both searches below, which do nothing if the gap is narrow. The first is for horizon with few kinds of job,
// and the second for jobs that are wide against their hosts.
void search_patterns(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap);
void search_cuts(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap);

// For a plain instance.
void search_with_slots(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap);
// For any other.
[[nodiscard]] std::optional<Bottleneck> search_with_resources(const Relaxation& relaxation,
                                                              const BoundsOptions& options, Gap& gap);

}  // namespace slotsim::optimum
