#include "study/sweep/run_record.hpp"

#include <map>

#include "study/run/run.hpp"

namespace slotsim::study {
namespace {

results::PolicyRecord policy_record(const results::MeasureList& measures, const results::PolicyResult& policy,
                                    const InstanceFacts& facts) {
  const policies::PolicyAccount& account = policy.account;
  results::PolicyRecord record{.label = policy.label,
                               .measures = figures_of(measures, policy, facts),
                               .guarantee_note = account.guarantee_note,
                               .guarantee_source = account.guarantee_source,
                               .knows = account.knows,
                               .notes = account.notes};
  if (!policy.least_mean_wait_note.empty()) {
    record.notes.push_back(policy.least_mean_wait_note);
  }
  for (std::size_t id = 0; facts.classes.size() > 1 && id < facts.classes.size(); ++id) {
    if (policy.usage.classes[id].measured_jobs > 0) {
      record.classes.push_back({facts.classes[id], policy.usage.classes[id].figures});
    }
  }
  return record;
}

// Runs the policies, dropping each one that fails. They finish in order, so the one at fault is the next.
results::RunResult run_survivors(scenario::Scenario scenario, const setup::Problem& problem, RunOptions options,
                                 std::map<std::string, std::string>& errors) {
  while (!scenario.policies.empty()) {
    std::ptrdiff_t finished = 0;
    options.on_outcome = [&](const auto&... /*outcome*/) { ++finished; };
    try {
      return run(scenario, problem, options);
    } catch (const std::runtime_error& error) {
      if (finished == std::ssize(scenario.policies)) {
        throw;
      }
      errors[scenario.policies[finished].label] = error.what();
      scenario.policies.erase(scenario.policies.begin() + finished);
    }
  }
  return {};
}

}  // namespace

results::RunRecord record_run(const scenario::Scenario& scenario, setup::InputFiles& files, bool optimum,
                              int cores) try {
  const setup::Problem problem = setup::build_problem(scenario, files);
  std::map<std::string, std::string> errors;
  const results::RunResult result = run_survivors(
      scenario, problem, {.optimum = optimum, .detail = results::Detail::measures, .cores = cores}, errors);
  results::RunRecord record{.unlimited_waiting = scenario.rules.waits_without_limit(),
                            .notes = result.policies.empty() ? problem.facts.notes : result.instance.notes};
  const results::MeasureList measures = results::measures_of_run(problem.facts);
  auto survivor = result.policies.begin();
  for (const policies::PolicySpec& spec : scenario.policies) {
    if (const auto error = errors.find(spec.label); error != errors.end()) {
      record.policies.push_back({.label = spec.label, .error = error->second});
      record.error = record.error.empty() ? error->second : record.error;
    } else {
      record.policies.push_back(policy_record(measures, *survivor++, problem.facts));
    }
  }
  return record;
} catch (const std::runtime_error& error) {
  return {.error = error.what()};
}

}  // namespace slotsim::study
