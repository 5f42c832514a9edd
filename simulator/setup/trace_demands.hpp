#pragma once

#include <span>

#include "input/jobs/trace.hpp"
#include "model/demand/demand_mix.hpp"

namespace slotsim::setup {

// `bound` has the member of `sets` for each of the trace's constraints.
[[nodiscard]] DemandMix demand_mix_of(const input::Trace& trace, std::size_t resources, std::span<const SetId> bound,
                                      const EligibleSets& sets);

}  // namespace slotsim::setup
