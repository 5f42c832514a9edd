#include <fmt/core.h>

#include <algorithm>

#include "cli/scenario_flags.hpp"
#include "report/files/job_log.hpp"
#include "report/files/run_files.hpp"
#include "report/files/run_json.hpp"
#include "report/html/page.hpp"
#include "report/text/explain_text.hpp"
#include "report/text/progress_bar.hpp"
#include "report/text/run_text.hpp"
#include "study/run/run.hpp"
#include "support/result_folder.hpp"

namespace slotsim::cli {
namespace {

JobId job_named(const std::string& name, const setup::Problem& problem) {
  const Instance& instance = problem.instance;
  const auto jobs = static_cast<JobId>(problem.facts.jobs);
  for (JobId job = 0; job < jobs; ++job) {
    if (instance.job_name(job) == name) {
      return job;
    }
  }
  const std::string range = jobs == 0 ? ""
                                      : fmt::format("; the first is '{}' and the last '{}'", instance.job_name(0),
                                                    instance.job_name(jobs - 1));
  throw InputError({"--explain " + name}, "no job has this id" + range);
}

// Null if there is one.
const char* why_no_offline_schedule(const setup::Problem& problem, bool has_optimum) {
  if (!has_optimum) {
    return "--no-optimum leaves out the offline schedule";
  }
  return problem.adversary ? "the adversary gives each policy its own jobs, so there is no one offline schedule"
                           : nullptr;
}

}  // namespace

int run_command(const Invocation& invocation) {
  std::string explained;
  bool offline_log = false;
  po::options_description own;
  own.add_options()("explain", po::value(&explained)->value_name("JOB"), "show each policy's decision on this job id");
  own.add_options()("offline-log", po::bool_switch(&offline_log),
                    "write the best offline schedule as offline-jobs.csv");
  const ScenarioFlags flags(invocation, own);
  const scenario::Scenario scenario = scenario::read_scenario(flags.source());
  const setup::Problem problem = flags.problem(scenario);
  study::RunOptions options{.optimum = !flags.no_optimum, .cores = support::available_cores()};
  if (!explained.empty()) {
    options.explain = job_named(explained, problem);
  }
  if (const char* why = offline_log ? why_no_offline_schedule(problem, options.optimum) : nullptr;
      why != nullptr && !flags.quiet) {
    tell(fmt::format("warning: --offline-log writes nothing: {}", why));
  }

  support::ResultFolder folder(flags.folder(scenario), flags.inputs(scenario));
  folder.check_names({"hosts.csv", "report.html", "scenario.yaml", "summary.json", "timeline.csv"});
  report::ProgressBar bar(!flags.quiet);
  options.progress = [&](const std::string& stage, double share) { bar.show(stage, share); };
  options.on_outcome = [&](const policies::PolicySpec& spec, const Instance& instance,
                           const study::PolicyOutcome& outcome) {
    if (!outcome.printed.empty() && !flags.quiet) {
      bar.clear();
      tell(outcome.printed.substr(0, outcome.printed.find_last_not_of('\n') + 1));
    }
    if (!flags.no_job_log) {
      report::write_job_log(folder.create(report::job_log_name(spec.label)), instance, outcome.schedule);
    }
  };
  if (offline_log) {
    folder.check_names({report::offline_log_name});
    options.on_offline_schedule = [&](const Schedule& schedule) {
      report::write_job_log(folder.create(report::offline_log_name), problem.instance, schedule);
    };
  }
  const results::RunResult result = study::run(scenario, problem, options);
  bar.clear();
  const std::vector<std::string>& warnings = result.instance.warnings;
  for (std::size_t late = problem.facts.warnings.size(); late < warnings.size() && !flags.quiet; ++late) {
    tell("warning: " + warnings[late]);
  }
  if (offline_log && !flags.quiet && options.optimum && problem.instance.rules.waits_without_limit() &&
      std::ranges::none_of(result.policies, [](const auto& policy) { return policy.wait_ratio().has_value(); })) {
    tell("warning: --offline-log writes nothing: " + result.policies.front().least_mean_wait_note);
  }

  const std::string summary = report::summary_json(result, problem.instance);
  report::write_run_files(folder, result, problem.instance, problem.demand_stats);
  folder.write("scenario.yaml", resolved_yaml(scenario));
  folder.write("summary.json", summary);
  report::html::add_page(folder);
  folder.commit(report::is_optional_run_file);

  flags.show(summary,
             fmt::format("{}Results are in {}\n", report::run_text(result, problem.instance), folder.path().string()));
  if (options.explain) {
    const std::string explanation = report::explanation_text(result, problem.instance, explained);
    flags.json ? tell(explanation) : print(explanation);
  }
  return 0;
}

}  // namespace slotsim::cli
