// The log's own waits, beside those of a run's policies.
#pragma once

#include <memory>
#include <string>

#include "results/measures/measures.hpp"
#include "results/run_result.hpp"
#include "scenario/scenario.hpp"
#include "setup/problem.hpp"

namespace slotsim::study {

// Empty if the simulated waits should match recorded ones.
[[nodiscard]] std::string why_not_compared(const scenario::Scenario& scenario, const setup::Problem& problem);

// Null unless the jobs are those of a log with starts, in its order. It has a note if the scenario is no replay.
[[nodiscard]] std::shared_ptr<const results::Recorded> record_of(const scenario::Scenario& scenario,
                                                                 const setup::Problem& problem, results::Detail detail);

// If no policy comes close to the record: a warning, or among many runs a note that they can share.
void warn_if_far_from_record(results::RunResult& result, results::Detail detail);

}  // namespace slotsim::study
