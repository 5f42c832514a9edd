// What summary.json says of a policy's queue: its rules, and who waited.
#pragma once

#include "report/files/json.hpp"
#include "results/run_result.hpp"

namespace slotsim::report {

// Adds `queue`, `waits_by_user` and `waits_by_size` to the policy's entry, and completes `least_mean_wait` and
// `versus_recorded`.
void add_queue_fields(Json& entry, const results::PolicyResult& policy, const InstanceFacts& facts);

[[nodiscard]] Json recorded_json(const results::Recorded& recorded);

}  // namespace slotsim::report
