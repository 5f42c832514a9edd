// Two ways to make a whole timetable from an order of the jobs, which is that of rising `keys`.
//
// Both leave the lost jobs of `base` where they are, let no other job meet an outage, and fit the jobs whose waits do
// not count in last. They give nothing if some job finds no place, or if they would take more than `most_work`.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "optimum/wait/timetable.hpp"

namespace slotsim::optimum {

struct Listing {
  std::span<const double> keys{};
  std::int64_t most_work = 0;  // in the steps of a Calendar
};

// Each job in turn takes its earliest start, so hosts may idle for a job that comes later.
[[nodiscard]] std::optional<Timetable> list_in_order(const WaitProblem& problem, const Timetable& base,
                                                     Listing listing);

// Time moves forward, and the first waiting jobs that fit start. Stays cheap with many hosts or a long queue.
[[nodiscard]] std::optional<Timetable> dispatch_in_order(const WaitProblem& problem, const Timetable& base,
                                                         Listing listing);

// For a timetable that has only some of the jobs.
[[nodiscard]] std::optional<Timetable> with_the_other_jobs(const WaitProblem& problem, Timetable timetable);

}  // namespace slotsim::optimum
