// When Slurm's three kinds of pass are due. One is due only if something has changed since the last of its kind, so a
// quiet stretch costs nothing.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "model/periods.hpp"
#include "model/rules.hpp"

namespace slotsim::engine {

enum class Event : std::uint8_t {
  none,
  arrival,
  other,  // a job has ended or left the queue, or a host has come or gone
};

// A pass at the multiples of an interval; none if that is 0.
class PeriodicPass {
 public:
  explicit PeriodicPass(double interval) : interval_(interval) {}

  [[nodiscard]] double due() const { return due_; }
  // The pass that would see a change at this time.
  [[nodiscard]] double next_from(double time) const {
    if (interval_ == 0 || time == never) {
      return never;
    }
    return time <= last_ ? multiple_after(last_, interval_) : multiple_from(time, interval_);
  }
  void note_change(double time) { due_ = due_ != never && due_ >= time ? due_ : next_from(time); }
  // Whether it runs now. One that was due earlier had no job to start.
  bool take(double now) {
    const bool is_due = due_ == now;
    last_ = is_due ? now : last_;
    due_ = due_ <= now ? never : due_;
    return is_due;
  }

 private:
  double interval_;
  double due_ = never;
  double last_ = -never;
};

// The main scheduler's pass after an event, at the next whole second. Submissions are gathered for longer.
class QuickPass {
 public:
  explicit QuickPass(double delay) : delay_(delay) {}

  [[nodiscard]] double due() const { return due_; }
  void note_event(double time, Event event) {
    if (due_ < time) {
      take(due_);
    }
    due_ = std::min(due_, std::max(std::ceil(time), event == Event::arrival ? last_ + delay_ : 0));
  }
  bool take(double now) {
    const bool is_due = due_ == now;
    if (due_ <= now) {
      last_ = due_;
      due_ = never;
    }
    return is_due;
  }

 private:
  double delay_;
  double due_ = never;
  double last_ = -never;
};

struct PassClock {
  explicit PassClock(const SlurmSettings& settings)
      : quick(settings.batch_sched_delay),
        full(settings.sched_interval),
        backfill(settings.backfill ? settings.bf_interval : 0) {}

  [[nodiscard]] double due() const { return std::min({quick.due(), full.due(), backfill.due()}); }
  void note_event(double time, Event event) {
    quick.note_event(time, event);
    note_change(time);
  }
  // A job has started, or the priorities have been worked out again.
  void note_change(double time) {
    full.note_change(time);
    backfill.note_change(time);
  }

  QuickPass quick;
  PeriodicPass full;
  PeriodicPass backfill;
};

}  // namespace slotsim::engine
