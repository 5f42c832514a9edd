#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "model/limits.hpp"
#include "policies/options.hpp"
#include "setup/steps.hpp"
#include "setup/trace_demands.hpp"
#include "setup/trace_variation.hpp"
#include "workload/class_demands.hpp"
#include "workload/shuffle.hpp"
#include "workload/type_mix.hpp"

namespace slotsim::setup {
namespace {

std::vector<std::string> values_in(const std::string& cell) {
  std::vector<std::string> values;
  for (std::size_t start = 0; cell != "(none)" && start < cell.size();) {
    const std::size_t end = std::min(cell.find('|', start), cell.size());
    values.push_back(cell.substr(start, end - start));
    start = end + 1;
  }
  return values;
}

std::vector<HostId> hosts_meeting(const input::Constraint& constraint, const input::Trace& trace,
                                  workload::HostIndex& index) {
  std::vector<workload::Requirement> requirements;
  for (std::size_t label = 0; label < trace.labels.size(); ++label) {
    if (!constraint.label_values[label].empty()) {
      requirements.push_back({trace.labels[label], values_in(constraint.label_values[label])});
    }
  }
  if (constraint.hosts.empty()) {
    return index.meeting(requirements);
  }
  const std::vector<HostId> named = index.named(values_in(constraint.hosts));
  return requirements.empty() ? named : workload::common_hosts(named, index.meeting(requirements));
}

JobMix mix_of_rows(const std::vector<SetId>& rows, const EligibleSets& sets, std::int64_t jobs) {
  workload::TypeMix mix;
  for (const SetId row : rows) {
    mix.add(sets[row], 1, 1);
  }
  return mix.for_jobs(jobs);
}

void ignore_speeds(Problem& problem) {
  Instance& instance = problem.instance;
  instance.platform.ignores_speeds = true;
  if (std::ranges::any_of(instance.hosts, [](const Host& host) { return host.speed != 1 || host.peak_factor != 1; })) {
    problem.facts.notes.emplace_back(
        "The jobs are fixed delays, so they take as long on a fast host as on a slow one.");
  }
  for (Host& host : instance.hosts) {
    host.speed = host.peak_factor = 1;
  }
  for (HostGroup& group : instance.groups) {
    group.speed_profile = {};
  }
}

// One overload for each source of jobs.
struct JobAdder {
  const scenario::Scenario& scenario;
  InputFiles& files;
  Problem& problem;
  Instance& instance = problem.instance;
  std::uint64_t seed = scenario.seed;

  void add_rows(const std::vector<SetId>& rows, const workload::Timing& timing) const {
    instance.jobs.reserve(rows.size());
    for (const SetId row : rows) {
      instance.jobs.push_back({.eligible = row});
    }
    workload::assign_times(timing, seed, instance.jobs);
    set_demands(instance, {});
  }

  void operator()(const workload::Generator& generator) const {
    std::ranges::move(workload::generate(generator, seed, instance), std::back_inserter(problem.facts.warnings));
    problem.source_mix = [generator, own_seed = seed](const Instance& built) {
      return workload::mix_of(generator, own_seed, built);
    };
    problem.source_demands = [generator, own_seed = seed](const Instance& built) {
      return workload::demand_mix_of(generator, own_seed, built);
    };
  }

  void operator()(const workload::KdGraph& graph) const {
    add_rows(workload::draw_kd_graph(graph, seed, instance.hosts, instance.sets), graph.timing);
    problem.source_mix = [graph, other_seed = stream_seed(seed, "job mix")](const Instance& built) {
      EligibleSets sets;
      const std::vector<SetId> rows = workload::draw_kd_graph(graph, other_seed, built.hosts, sets);
      return mix_of_rows(rows, sets, std::ssize(built.jobs));
    };
  }

  void operator()(const workload::AdversarySpec& spec) const {
    problem.adversary.emplace(spec, adversary_slots(scenario, instance.hosts), instance);
    problem.facts.notes.push_back(problem.adversary->note());
  }

  void operator()(const scenario::GraphSpec& spec) const {
    const std::shared_ptr<const input::Graph> graph = files.graph(spec.file);
    if (graph->columns > instance.hosts.size()) {
      throw InputError(scenario.place_of("hosts"),
                       fmt::format("the graph has {} columns and there are {} hosts; give a group 'count: auto'",
                                   graph->columns, instance.hosts.size()));
    }
    if (graph->rows.empty() && spec.draw > 0) {
      throw InputError({spec.file}, "the graph has no rows to draw from");
    }
    std::ranges::copy(graph->warnings, std::back_inserter(problem.facts.warnings));
    if (graph->columns < instance.hosts.size()) {
      problem.facts.warnings.push_back(
          fmt::format("the graph has {} columns, so the hosts after those get no jobs", graph->columns));
    }
    instance.sets = graph->sets;
    std::vector<SetId> drawn(spec.draw.value_or(0));
    Random random(stream_seed(seed, "rows"));
    for (SetId& row : drawn) {
      row = graph->rows[workload::draw_position(graph->rows.size(), random)];
    }
    add_rows(spec.draw ? drawn : graph->rows, spec.timing);
    problem.source_mix = [graph](const Instance& built) {
      return mix_of_rows(graph->rows, graph->sets, std::ssize(built.jobs));
    };
  }

  void operator()(const input::TraceOptions& options) const {
    const std::shared_ptr<const input::Trace> trace = files.trace(options);
    const std::vector<SetId> bound =
        bind_constraints(*trace, options.file, instance, instance.sets, problem.facts.warnings);
    instance.jobs = trace->jobs;
    for (Job& job : instance.jobs) {
      job.eligible = bound[job.eligible];
    }
    instance.details = trace->details;
    instance.classes = trace->classes;
    instance.starts_at_first_arrival = true;
    if (trace->fixed_durations) {
      ignore_speeds(problem);
    }
    problem.facts.trace_format = trace->format;
    problem.facts.time_origin = trace->origin;
    for (const input::LeftOut& rows : trace->left_out) {
      problem.facts.skipped.push_back({rows.reason, rows.rows, rows.first_lines, rows.by_request});
    }
    if (scenario.variation.is_random()) {
      set_demands(instance, vary_trace(scenario.variation, seed, trace->demands, problem));
    } else {
      set_demands(instance, trace->demands);
    }
  }

  // A history is read like the scenario's own trace, but whole.
  void add_history(const std::string& key, const std::string& file) const {
    const auto* own = std::get_if<input::TraceOptions>(&scenario.jobs);
    input::TraceOptions options = own != nullptr ? *own : input::TraceOptions{};
    options.file = file;
    options.resources = scenario.resources;
    options.multi_host = scenario.rules.multi_host;
    options.needs_durations = false;
    options.window_from = options.window_until = "";
    options.limit.reset();
    const std::shared_ptr<const input::Trace> history = files.trace(options);
    EligibleSets sets;
    const std::vector<SetId> bound = bind_constraints(*history, file, instance, sets, problem.facts.warnings);
    std::map<std::pair<SetId, std::int32_t>, double> counts;
    for (const Job& job : history->jobs) {
      ++counts[{bound[job.eligible], job.slots}];
    }
    workload::TypeMix mix;
    for (const auto& [type, count] : counts) {
      mix.add(sets[type.first], type.second, count);
    }
    problem.history_mixes[key] =
        mix.for_jobs(problem.adversary ? problem.adversary->job_count() : std::ssize(instance.jobs));
    if (instance.rules.objective_resource) {
      problem.history_demands[key] = demand_mix_of(*history, instance.resources.size(), bound, sets);
    }
    if (own != nullptr && std::filesystem::equivalent(own->file, file)) {
      problem.facts.notes.emplace_back(
          "A policy's history is the very trace being run, so its job mix includes the jobs to come.");
    }
  }

  void add_histories(const std::vector<policies::PolicySpec>& specs) const {
    const auto* own = std::get_if<input::TraceOptions>(&scenario.jobs);
    for (const policies::PolicySpec& spec : specs) {
      const policies::OptionText* history = policies::find_option(spec, "history");
      const policies::OptionText* mix = policies::find_option(spec, "mix");
      if (history != nullptr && !problem.history_mixes.contains(history->text)) {
        add_history(history->text, history->text);
      } else if (history == nullptr && own != nullptr && mix != nullptr && mix->text == "known" &&
                 !problem.history_mixes.contains("")) {
        add_history("", own->file);
      }
      add_histories(spec.inner);
    }
  }
};

}  // namespace

std::vector<SetId> bind_constraints(const input::Trace& trace, const std::string& file, const Instance& instance,
                                    EligibleSets& sets, std::vector<std::string>& warnings) {
  workload::HostIndex index(instance);
  std::vector<SetId> bound;
  for (const input::Constraint& constraint : trace.constraints) {
    bound.push_back(sets.intern(hosts_meeting(constraint, trace, index)));
    if (sets.stored_edges() > limits::edges) {
      throw InputError({file, constraint.first_line},
                       fmt::format("the distinct eligible sets pass the limit of {} edges", limits::edges));
    }
  }
  std::ranges::copy(trace.warnings, std::back_inserter(warnings));
  for (const std::string& warning : index.warnings()) {
    warnings.push_back(Place{std::filesystem::path(file).filename()}.describe(warning));
  }
  return bound;
}

void add_jobs(const scenario::Scenario& scenario, InputFiles& files, Problem& problem) {
  const JobAdder adder{scenario, files, problem};
  std::visit(adder, scenario.jobs);
  problem.instance.sets.drop_index();
  adder.add_histories(scenario.policies);
}

}  // namespace slotsim::setup
