// Shortens the waits of a timetable. A move takes out some jobs that meet a waiting one, puts them back in a slightly
// different order, and is undone if they then wait longer.
#pragma once

#include <cstdint>
#include <functional>

#include "optimum/wait/timetable.hpp"

namespace slotsim::optimum {

struct LocalSearch {
  std::int64_t most_work = 0;  // in the steps of a Calendar
  double enough = 0;           // a total wait at which it stops
  double least_gain = 0;       // it also stops when the later half of its passes has gained less than this share
  std::function<void(double share_done)> progress{};
};

// Lost jobs stay where they are.
void shorten_waits(const WaitProblem& problem, const LocalSearch& search, Timetable& timetable);

}  // namespace slotsim::optimum
