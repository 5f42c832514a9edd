// Closes in on the least total wait from both sides, within a budget of work that grows with the jobs.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "optimum/wait/least_wait.hpp"
#include "optimum/wait/timetable.hpp"

namespace slotsim::optimum {

class WaitSolver {
 public:
  // The problem must outlive it. The timetable has all the jobs that start, or none.
  WaitSolver(const WaitProblem& problem, Timetable timetable, WaitOptions options);

  // Each returns a lower bound on the total wait. The second spends little on schedules, and stops at `enough`.
  [[nodiscard]] double solve();
  [[nodiscard]] double prove(double enough);

  [[nodiscard]] Timetable best() && { return std::move(best_); }

 private:
  // Whether there is one.
  bool consider(std::optional<Timetable> timetable);
  void list_by_priced_starts(const std::vector<double>& starts);
  [[nodiscard]] bool is_small() const;
  [[nodiscard]] WaitProblem near_waits() const;
  [[nodiscard]] std::function<void(double)> progress_between(double from, double to) const;

  const WaitProblem& problem_;
  WaitOptions options_;
  std::int64_t work_;
  std::vector<double> areas_;
  Timetable best_;
  double upper_;
};

}  // namespace slotsim::optimum
