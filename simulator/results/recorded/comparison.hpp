// The waits that a log recorded, and how close a simulated schedule comes to them.
#pragma once

#include <optional>

#include "model/instance.hpp"
#include "model/schedule.hpp"
#include "results/measures/measures.hpp"
#include "results/run_result.hpp"

namespace slotsim::results {

// Absent unless some job after the warm-up has a recorded start. `rate_factor` is the scenario's.
[[nodiscard]] std::optional<Recorded> recorded_in(const Instance& instance, double rate_factor, Detail detail);

// The jobs must have recorded waits.
[[nodiscard]] VersusRecorded compare_with_record(const Instance& instance, const Schedule& schedule);

// The first of these that holds. docs/results.md gives the thresholds.
enum class Mismatch : std::uint8_t { jobs_left_out, mean_wait, other_jobs_wait, none };

[[nodiscard]] Mismatch mismatch_of(const VersusRecorded& versus);

// The policy with the least grave mismatch, and then the nearest mean wait. Null if none was compared.
[[nodiscard]] const PolicyResult* closest_to_record(const RunResult& result);

}  // namespace slotsim::results
