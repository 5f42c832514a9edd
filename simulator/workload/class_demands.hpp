#pragma once

#include <cstdint>

#include "model/demand/demand_mix.hpp"
#include "workload/generator.hpp"

namespace slotsim::workload {

// The generator's law with its resources, as a sample from a stream that no job comes from. A class with candidates
// counts for all the hosts that they are drawn from.
[[nodiscard]] DemandMix demand_mix_of(const Generator& generator, std::uint64_t seed, const Instance& instance);

}  // namespace slotsim::workload
