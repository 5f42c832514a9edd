// Takes a priority's place at the head of the queue: it is shown the first waiting jobs, and names the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "policies/resources.hpp"

namespace slotsim::policies {

struct QueuedJob {
  JobId job;
  double estimate;
  bool fits;  // now
};

struct QueueState {
  double now;
  std::span<const QueuedJob> window;  // in the order of the priority, without those that a limit holds back
  std::size_t waiting;                // in all
  std::int64_t free_slots;            // of the hosts that are up
  const Resources& resources;
};

class JobPicker {
 public:
  // The most jobs that it is shown at once; at least 1.
  [[nodiscard]] virtual std::size_t window() const = 0;
  // A position in the window, in which some job fits. That job starts if it fits, and is otherwise the head of the
  // queue until the next event.
  virtual std::size_t pick(const QueueState& queue) = 0;
  // So many jobs wait from now until the next call.
  virtual void count_waiting(double now, std::size_t jobs) = 0;

 protected:
  ~JobPicker() = default;
};

}  // namespace slotsim::policies
