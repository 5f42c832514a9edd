// `shuffle`, `fill_to` and `jitter`: the random changes that make another workload of a trace for each seed.
#pragma once

#include "setup/problem.hpp"

namespace slotsim::setup {

// For a problem that has its hosts, and the trace's jobs and details, but no shapes yet. Gives the demands of the jobs
// that it leaves. Throws InputError.
[[nodiscard]] JobDemands vary_trace(const scenario::TraceVariation& variation, std::uint64_t seed, JobDemands demands,
                                    Problem& problem);

}  // namespace slotsim::setup
