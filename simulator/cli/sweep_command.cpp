#include <fmt/core.h>
#include <unistd.h>

#include <boost/program_options/parsers.hpp>
#include <csignal>
#include <sstream>

#include "cli/embedding.hpp"
#include "cli/scenario_flags.hpp"
#include "cli/study_flags.hpp"
#include "report/files/json.hpp"
#include "report/text/sweep_text.hpp"
#include "report/text/text.hpp"
#include "results/run_result.hpp"
#include "study/sweep/slurm.hpp"
#include "study/sweep/sweep.hpp"
#include "support/result_folder.hpp"
#include "support/worker.hpp"

namespace slotsim::cli {
namespace {

study::Shard parse_shard(const std::string& text) {
  study::Shard shard;
  char slash = 0;
  std::istringstream stream(text);
  stream >> shard.index >> slash >> shard.count;
  if (!stream || !stream.eof() || slash != '/' || shard.index < 1 || shard.index > shard.count) {
    throw InputError({"--shard " + text}, "expected I/N with I from 1 to N, such as 2/8");
  }
  return shard;
}

struct SweepFlags {
  int workers = 0;
  std::optional<study::Shard> shard{};
  bool slurm = false;
  std::optional<std::int64_t> tasks{};
  std::vector<std::string> sbatch_words{};

  po::options_description description() {
    const auto take_shard = [this](const std::string& text) { shard = parse_shard(text); };
    const auto take_tasks = [this](std::int64_t count) { tasks = count; };
    const auto take_options = [this](const std::vector<std::string>& texts) {
      for (const std::string& text : texts) {
        std::ranges::copy(po::split_unix(text), std::back_inserter(sbatch_words));
      }
    };
    po::options_description flags;
    add_workers_flag(flags, workers);
    auto add = flags.add_options();
    add("shard", po::value<std::string>()->value_name("I/N")->notifier(take_shard),
        "make only the I-th of N shares of the runs; 'slotsim merge' then writes the results");
    add("slurm", po::bool_switch(&slurm), "submit the shards as a Slurm job array, and the merge after it");
    add("tasks", po::value<std::int64_t>()->value_name("N")->notifier(take_tasks),
        "with --slurm: the size of the array (default: up to 100)");
    add("sbatch", po::value<std::vector<std::string>>()->value_name("OPTIONS")->notifier(take_options),
        "with --slurm: passed on, as in --sbatch='-p short -t 30'; repeatable");
    return flags;
  }

  void check() const {
    if (slurm && shard) {
      throw InputError({"--shard"}, "--slurm makes the shards itself; give one of the two");
    }
    if (!slurm && (tasks || !sbatch_words.empty())) {
      throw InputError({tasks ? "--tasks" : "--sbatch"}, "this flag needs --slurm");
    }
    if (tasks && *tasks < 1) {
      throw InputError({fmt::format("--tasks {}", *tasks)}, "expected a number from 1");
    }
  }
};

// Every finished run is already stored, so there is only something to say.
void on_interrupt(int signal) {
  constexpr std::string_view message = "\nslotsim: stopped; the same command goes on from the finished runs\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

report::Json unfinished_json(const study::Sweep& sweep, const char* kind) {
  return {{"format", results::result_format}, {"version", report::version()},
          {"name", sweep.outline().name},     {"kind", kind},
          {"runs", sweep.claimed()},          {"new_runs", sweep.pending()}};
}

int show_shard(const study::Sweep& sweep, const study::Shard& shard, const results::SweepDigest& digest,
               const ScenarioFlags& flags, const std::string& results) {
  report::Json json = unfinished_json(sweep, "shard");
  json["failed_runs"] = digest.failed;
  flags.show(report::json_text(json),
             fmt::format("Shard {}/{} has stored {}. When all have ended: slotsim merge {}\n", shard.index, shard.count,
                         count_of(sweep.claimed() - digest.failed, "run"), results));
  if (digest.failed > 0) {
    tell(report::failures_text(sweep.outline(), digest));
  }
  return digest.failed > 0 ? 1 : 0;
}

void show_submission(const study::Sweep& sweep, const study::SlurmRequest& request, const study::SlurmJobs& jobs,
                     const ScenarioFlags& flags) {
  report::Json json = unfinished_json(sweep, "slurm");
  json["tasks"] = request.tasks;
  json["array_job"] = jobs.array;
  json["merge_job"] = jobs.merge;
  json["cluster"] = jobs.cluster.empty() ? report::Json() : report::Json(jobs.cluster);
  flags.show(report::json_text(json),
             fmt::format("Submitted {} as job array {} of {}, and their merge as job {}{}.\n"
                         "Results will be in {}, and the logs in {}\n",
                         count_of(sweep.pending(), "run"), jobs.array, count_of(request.tasks, "task"), jobs.merge,
                         jobs.cluster.empty() ? "" : ", on the cluster " + jobs.cluster, request.results.string(),
                         jobs.logs.string()));
}

}  // namespace

int sweep_command(const Invocation& invocation) {
  SweepFlags own;
  const ScenarioFlags flags(invocation, own.description());
  own.check();
  const study::SbatchOptions sbatch = study::read_sbatch_options(own.sbatch_words);
  const scenario::Source source = flags.source();
  const scenario::Scenario scenario = scenario::read_scenario(source);
  const std::filesystem::path results = flags.folder(scenario);
  support::check_result_names(
      results, {"runs.csv", "summary.csv", "classes.csv", "summary.json", "scenario.yaml", "report.html"},
      flags.inputs(scenario));
  report::ProgressBar bar(!flags.quiet);
  const study::StudyOptions options = study_options(bar, flags.quiet, !flags.no_optimum, own.workers);
  study::Sweep sweep(source, scenario, options);
  for (const results::SweepAxis& axis : sweep.outline().axes) {
    check_assignments(flags.assignments, axis.path);
  }
  const std::int64_t largest_array = own.slurm ? study::largest_slurm_array(sbatch) : 0;
  sweep.open(results, resolved_yaml(scenario), own.shard);

  if (own.slurm && sweep.pending() > 0) {
    constexpr std::int64_t usual_tasks = 100;
    if (own.tasks > largest_array) {
      options.tell(fmt::format("note: this Slurm takes arrays of up to {}", count_of(largest_array, "task")));
    }
    const study::SlurmRequest request{
        .results = results,
        .source = {source.file, study::with_absolute_paths(source.document, scenario.resolved)},
        .tasks = std::min({own.tasks.value_or(usual_tasks), largest_array, sweep.pending()}),
        .optimum = options.optimum,
        .workers = own.workers,
        .sbatch = sbatch,
        .program = embedding().program};
    sweep.close();
    bar.clear();
    show_submission(sweep, request, study::submit_to_slurm(request), flags);
    return 0;
  }
  support::handle_unless_ignored(SIGINT, on_interrupt);
  const results::SweepDigest digest = sweep.run();
  bar.clear();
  return own.shard ? show_shard(sweep, *own.shard, digest, flags, results)
                   : finish_sweep(results, flags.json, flags.quiet);
}

}  // namespace slotsim::cli
