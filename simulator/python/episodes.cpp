#include "python/episodes.hpp"

#include <memory>
#include <utility>

#include "engine/simulate.hpp"
#include "python/agents.hpp"
#include "python/bridge.hpp"
#include "report/files/run_json.hpp"
#include "scenario/overrides.hpp"
#include "study/run/run.hpp"
#include "study/studies.hpp"

namespace slotsim::python {
namespace {

void check_queue(const scenario::Scenario& scenario) {
  if (!scenario.rules.queue) {
    throw InputError(scenario.place_of("when_full"), "Queue-v0 needs jobs that wait; say 'when_full: queue'");
  }
  const Queue queue = scenario.policies.front().queue.value_or(*scenario.rules.queue);
  if (queue.order == QueueOrder::conservative || queue.order == QueueOrder::slurm) {
    throw InputError(queue.place,
                     "Queue-v0 names the head of the queue, so its 'order' must be fifo, skip-ahead or easy");
  }
}

scenario::Scenario scenario_for_agent(scenario::Source source, bool picks_jobs) {
  if (!picks_jobs || source.document.find("policies") == nullptr) {
    scenario::apply_assignment(source.document, "policies=[first-fit]");
  }
  scenario::Scenario scenario = scenario::read_scenario(study::without_studies(std::move(source)));
  scenario.policies.resize(1);
  if (picks_jobs) {
    check_queue(scenario);
  } else {
    scenario.policies.front() = {.name = "python", .label = "agent"};
  }
  return scenario;
}

}  // namespace

Episodes::Episodes(scenario::Source source, bool picks_jobs, bool optimum)
    : picks_jobs_(picks_jobs), optimum_(optimum), scenario_(scenario_for_agent(std::move(source), picks_jobs)) {
  const setup::Problem problem = setup::build_problem(scenario_, files_);
  hosts_ = problem.instance.hosts.size();
  features_ = picks_jobs ? QueueAgent::features(problem.instance) : PlacementAgent::features(problem.instance);
  warnings_ = problem.facts.warnings;
  engine::prepare_workers();
}

std::optional<std::string> Episodes::play(std::uint64_t seed, Turns& turns) {
  turns.begin_episode();
  scenario_.seed = seed;
  const setup::Problem problem = setup::build_problem(scenario_, files_);
  if (!picks_jobs_ && problem.instance.hosts.size() != hosts_) {
    throw InputError(scenario_.place_of("hosts"), "Placement-v0 needs the same number of hosts for every seed");
  }
  QueueAgent picker(problem.instance, turns);
  if (!picks_jobs_) {
    bridge().agent = [&turns](const Instance& instance) { return std::make_unique<PlacementAgent>(instance, turns); };
  }
  try {
    results::RunResult result =
        study::run(scenario_, problem, {.optimum = optimum_, .picker = picks_jobs_ ? &picker : nullptr});
    result.policies.front().label = "agent";
    return report::summary_json(result, problem.instance);
  } catch (const RunError&) {
    if (turns.is_abandoned()) {
      return std::nullopt;
    }
    throw;
  }
}

}  // namespace slotsim::python
