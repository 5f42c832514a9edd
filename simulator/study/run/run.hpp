// Every policy of a scenario, and the optimum, on one instance.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "results/measures/measures.hpp"
#include "results/run_result.hpp"
#include "setup/problem.hpp"
#include "study/run/policy_run.hpp"

namespace slotsim::study {

struct RunOptions {
  bool optimum = true;
  bool recorded = true;  // compares the waits with those of the log, if it has any
  results::Detail detail = results::Detail::everything;
  int cores = 1;  // does not change the result
  std::optional<JobId> explain{};
  policies::JobPicker* picker = nullptr;  // takes the place of the queue's priority
  // Sees each policy's schedule, in the scenario's order, before it is dropped.
  std::function<void(const policies::PolicySpec&, const Instance&, const PolicyOutcome&)> on_outcome{};
  // Sees the best offline schedule, if all the policies share one optimum or some have a least mean wait.
  std::function<void(const Schedule&)> on_offline_schedule{};
  std::function<void(const std::string& stage, double share_done)> progress{};
};

[[nodiscard]] results::RunResult run(const scenario::Scenario& scenario, const setup::Problem& problem,
                                     const RunOptions& options);

}  // namespace slotsim::study
