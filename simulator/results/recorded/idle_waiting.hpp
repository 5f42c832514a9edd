// How much of a log's recorded waiting was not for lack of room.
#pragma once

#include <cstdint>

#include "model/instance.hpp"

namespace slotsim::results {

// The share of the recorded waiting of the jobs from `first_job` on during which the job would have fitted beside those
// that the log shows running; 0 if nobody waited. `rate_factor` undoes the scenario's scaling of the arrivals.
//
// Each waiting job is checked after each start and end, if that takes at most `most_checks` checks. Otherwise the
// waiting is sampled at even steps, so the time stays O(n log n) however long the queue is.
[[nodiscard]] double idle_wait_share(const Instance& instance, JobId first_job = 0, double rate_factor = 1,
                                     std::int64_t most_checks = 4'000'000);

}  // namespace slotsim::results
