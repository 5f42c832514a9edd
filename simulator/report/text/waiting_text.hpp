// The waits beside the log's record and beside the least possible, in words.
#pragma once

#include <string>

#include "results/run_result.hpp"

namespace slotsim::report {

// Empty unless the policies were compared with the record, and none comes close.
[[nodiscard]] std::string record_warning(const results::RunResult& result);

// The same without figures, so that it is one sentence for all the runs of a sweep.
inline constexpr const char* sweep_record_warning =
    "Warning: in some runs no policy comes close to the waits that the log recorded. Where the hosts and rules are "
    "meant to be the site's own, do not take the simulated waits at face value.";

// Paragraphs for a terminal; empty without a record.
[[nodiscard]] std::string record_text(const results::RunResult& result);

// "18.6-29.2 min", or one figure if the two ends read the same.
[[nodiscard]] std::string time_range(double least, double most);

// One sentence on how much of a policy's mean wait is for lack of capacity, and how much is the scheduler's.
[[nodiscard]] std::string wait_split_sentence(const std::string& label, double mean_wait, double lower, double upper);

// Paragraphs for a terminal; empty unless some policy has a least mean wait.
[[nodiscard]] std::string least_wait_text(const results::RunResult& result);

}  // namespace slotsim::report
