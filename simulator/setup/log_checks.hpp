// Signs that a log was misread, or holds rows that are not what they seem. They are warnings: the log may be right.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "input/jobs/trace.hpp"
#include "scenario/scenario.hpp"
#include "setup/input_files.hpp"
#include "setup/problem.hpp"

namespace slotsim::setup {

// At most one warning of each kind, with the first line at fault. `slots` are those of all hosts.
[[nodiscard]] std::vector<std::string> log_warnings(const input::Trace& trace, const input::TraceOptions& options,
                                                    std::int64_t slots);

[[nodiscard]] bool has_recorded_starts(const input::Trace& trace);
// The most slots that the log's jobs hold at once: from their recorded starts, or without any from their arrivals.
[[nodiscard]] std::int64_t peak_slots(const input::Trace& trace);

// Adds those of the scenario's log, if it has one whose times matter.
void check_log(const scenario::Scenario& scenario, InputFiles& files, Problem& problem);

}  // namespace slotsim::setup
