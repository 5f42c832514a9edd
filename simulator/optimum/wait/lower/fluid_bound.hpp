// A lower bound on the total wait that needs no search, and is close where the queue is long.
//
// All the pools are one machine that pours its whole capacity into one job at a time. The smallest job first then gives
// the earliest mean times of work (Goemans, 1997), and a real job starts at most half its length before its own.
#pragma once

#include "optimum/wait/lower/wait_relaxation.hpp"

namespace slotsim::optimum {

[[nodiscard]] double fluid_bound(const WaitRelaxation& relaxation);

}  // namespace slotsim::optimum
