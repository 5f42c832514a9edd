#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/scenario_flags.hpp"
#include "report/files/instance_files.hpp"
#include "report/files/run_json.hpp"
#include "report/text/instance_text.hpp"
#include "study/run/policy_run.hpp"

namespace slotsim::cli {
namespace {

bool limits_partitions(const scenario::Scenario& scenario) {
  return std::ranges::any_of(scenario.policies, [&](const policies::PolicySpec& policy) {
    const std::optional<Queue>& queue = policy.queue ? policy.queue : scenario.rules.queue;
    return queue && std::ranges::count(queue->limits, "partition", &Limit::per) > 0;
  });
}

// How a scenario names the files beyond the hosts and jobs.
std::string keys_text(const Instance& instance) {
  std::string text = instance.cancelled ? "Name cancelled.csv as jobs.cancelled.\n" : "";
  for (const auto& [file, tree] : instance.shares) {
    text += fmt::format("Name {} as the multifactor priority's shares, in place of {}\n",
                        report::exported_shares_name(instance, file), file);
  }
  return text;
}

}  // namespace

int export_command(const Invocation& invocation) {
  const ScenarioFlags flags(invocation);
  const scenario::Scenario scenario = scenario::read_scenario(flags.source());
  const setup::Problem problem = flags.problem(scenario);
  std::optional<Instance> offered;
  if (problem.adversary) {
    const policies::PolicySpec& first = scenario.policies.front();
    offered = study::PolicyRun(problem, first).finish().own_instance;
    if (!flags.quiet) {
      tell(fmt::format("note: the adversary reacts to each policy; these are the jobs that it offers '{}'",
                       first.label));
    }
  }
  support::ResultFolder folder(flags.folder(scenario), flags.inputs(scenario));
  const std::vector<std::string> names =
      report::write_instance_files(folder, offered ? *offered : problem.instance, limits_partitions(scenario));
  folder.commit();
  flags.show(report::instance_json(problem.facts),
             fmt::format("{}{} and {} are in {}\n{}", report::headline(problem.facts),
                         fmt::join(names.begin(), names.end() - 1, ", "), names.back(), folder.path().string(),
                         keys_text(problem.instance)));
  return 0;
}

}  // namespace slotsim::cli
