// Small random changes to a log's times. A schedule is chaotic, so they show how much of a replay's result is chance.
#pragma once

#include <cstdint>

#include "model/instance.hpp"

namespace slotsim::workload {

// Moves each arrival and duration by up to `jitter` seconds, as likely up as down. Jobs keep their order, and those
// that arrived together still do. No time becomes negative, and no run time crosses the job's time limit or estimate.
void add_jitter(double jitter, std::uint64_t seed, Instance& instance);

}  // namespace slotsim::workload
