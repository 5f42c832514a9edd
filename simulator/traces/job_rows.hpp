#pragma once

#include "traces/table.hpp"
#include "traces/text_reader.hpp"
#include "traces/trace.hpp"

namespace slotsim::traces {

// Turns each row into a job or counts it under a reason, by the same rules for every format.
[[nodiscard]] Trace read_job_rows(Table& table, const TraceOptions& options, TextReader& reader);

}  // namespace slotsim::traces
