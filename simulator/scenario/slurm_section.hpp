// The keys of a queue that come from slurm.conf. What a key does not mention keeps its value.
#pragma once

#include "model/rules.hpp"
#include "scenario/fields.hpp"

namespace slotsim::scenario {

void read_slurm_settings(const Value& value, SlurmSettings& settings);
void read_multifactor(const Value& value, Multifactor& multifactor);

}  // namespace slotsim::scenario
