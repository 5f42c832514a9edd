// With unlimited waiting: how short the mean wait could have been. docs/waiting.md has the methods.
//
// Prices over time prove the lower end. List scheduling and a local search, which begin from the policies' own
// schedules, give a real schedule for the upper. Small instances then go to branch and bound.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "model/schedule.hpp"

namespace slotsim::optimum {

struct WaitOptions {
  double effort = 1;  // above 0; scales the passes and nodes; never a time, so that results repeat
  std::function<void(double share_done)> progress{};
};

// For the schedules that start one and the same set of jobs. Waits are measured as a policy's `mean_wait` is: from
// arrival to last start, over the jobs that start and that arrive after the warm-up.
struct LeastWait {
  std::string reason{};       // why there is no bound, as a plain clause; if not empty, nothing below is set
  double lower = 0;           // proven: no scheduler that starts these jobs has a shorter mean wait
  double upper = 0;           // the mean wait of `schedule`; never above that of a schedule that was added
  bool exact = false;         // the two are equal
  std::int64_t jobs = 0;      // that the means are over
  std::int64_t left_out = 0;  // jobs after the warm-up that never start
  Schedule schedule{};        // starts the same jobs; checked for feasibility
};

// A mean over fewer jobs can be shorter, so each set of started jobs gets a bound of its own. Usually there is one.
class LeastWaits {
 public:
  // The instance has a queue without `max_wait`, and outlives this object.
  explicit LeastWaits(const Instance& instance) : instance_(instance) {}

  // Takes a policy's schedule, and returns the position of its bound in what `solve` returns. Only the best schedule
  // of each set of jobs is kept.
  std::size_t add(Schedule schedule);

  // Throws RunError if a schedule breaks a rule or beats its bound, either of which is a bug.
  [[nodiscard]] std::vector<LeastWait> solve(const WaitOptions& options) &&;

 private:
  struct Group {
    Schedule best;
    double total_wait;
    bool drops_retries;  // some schedule leaves an interrupted job although it has a retry left
  };

  const Instance& instance_;
  std::vector<Group> groups_;
};

}  // namespace slotsim::optimum
