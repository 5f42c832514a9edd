#include "results/measures/measure_table.hpp"

#include <algorithm>
#include <ranges>
#include <span>
#include <utility>

namespace slotsim::results {
namespace {

using Jobs = const JobSample&;
using Of = const Subject&;
using Traits = const RunTraits&;
using enum Unit;

constexpr int higher = 1;
constexpr int lower = -1;

bool with_queue(Traits run) { return run.queue; }
bool with_failures(Traits run) { return run.failures; }

Figure own_figure(Of of, std::string_view name) {
  const auto& figures = of.policy.account.figures;
  const auto found = std::ranges::find(figures, name, &std::pair<std::string, double>::first);
  return found == figures.end() ? std::nullopt : Figure(found->second);
}

template <auto member>
Figure least_wait(Of of) {
  return of.policy.least_mean_wait ? Figure((*of.policy.least_mean_wait).*member) : std::nullopt;
}

template <auto member>
Figure recorded_wait(Of of) {
  return of.policy.recorded ? Figure(of.policy.recorded->waits.*member) : std::nullopt;
}

template <auto member>
Figure versus_recorded(Of of) {
  return of.policy.versus_recorded ? Figure((*of.policy.versus_recorded).*member) : std::nullopt;
}

// clang-format off
const MeasureList& measure_table() {
  static const MeasureList table{
      {.name = "placed", .title = "number of jobs placed", .better = higher,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.placed; },
       .column = {10, "placed"}},
      {.name = "rejected", .title = "number of jobs rejected", .better = lower,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.rejected; },
       .column = {11, "rejected"}},
      {.name = "failed", .title = "number of jobs failed", .better = lower,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.failed; },
       .column = {12, "failed", with_failures}},
      {.name = "rejection_rate", .title = "rejection rate", .unit = share, .better = lower,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.rejection_rate; }},
      {.name = "value", .title = "value", .better = higher,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.value; },
       .column = {50, "value", [](Traits run) {
         return !run.utilization_is_value && (run.has_optimum || run.values_differ); }}},
      {.name = "utilization", .title = "utilization", .unit = share, .better = higher,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.utilization; },
       .column = {40, "utilization"}},
      {.name = "mean_wait", .title = "mean wait", .unit = seconds, .better = lower,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.mean_wait; },
       .column = {20, "mean wait", with_queue}, .ignores_rejections = true},
      {.name = "p95_wait", .title = "p95 wait", .unit = seconds, .better = lower,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.p95_wait; },
       .column = {24, "p95 wait", with_queue}, .ignores_rejections = true},
      {.name = "bounded_slowdown", .title = "bounded slowdown", .better = lower,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.measures.bounded_slowdown; },
       .ignores_rejections = true},
      {.name = "energy", .title = "energy", .unit = joules, .better = lower,
       .of_jobs = [](Jobs jobs) { return jobs.measures.energy; },
       .column = {30, "energy"}, .ignores_rejections = true},
      {.name = "ratio", .title = "ratio to the offline optimum", .unit = ratio, .better = higher,
       .of_run = [](Of of) { return of.policy.ratio(); },
       .column = {60, "ratio"}},
      {.name = "guarantee", .title = "guarantee", .unit = ratio,
       .of_run = [](Of of) { return of.policy.account.guarantee; },
       .column = {90, "guarantee"}},
      {.name = "makespan", .title = "makespan", .unit = seconds, .better = lower,
       .of_run = [](Of of) -> Figure { return of.policy.usage.makespan; },
       .column = {70, "makespan", [](Traits run) { return run.queue && !run.has_optimum; }},
       .ignores_rejections = true},
      {.name = "makespan_at_least", .title = "lower bound on the makespan", .unit = seconds,
       .of_run = [](Of of) { return of.policy.makespan_at_least; },
       .column = {71, "at least"}},
      {.name = "optimum_lower", .title = "value of the best schedule found", .scope = Scope::optimum,
       .of_run = [](Of of) -> Figure { return of.policy.optimum->lower; }},
      {.name = "optimum_upper", .title = "upper bound on the optimum's value", .scope = Scope::optimum,
       .of_run = [](Of of) -> Figure { return of.policy.optimum->upper; },
       .column = {51, "optimum", [](Traits run) { return !run.utilization_is_value; }}},
      {.name = "optimum_exact", .title = "whether the optimum is exact", .unit = flag, .scope = Scope::optimum,
       .of_run = [](Of of) -> Figure { return of.policy.optimum->exact ? 1 : 0; }},
      {.name = "optimum_utilization", .title = "offline utilization", .unit = share, .scope = Scope::optimum,
       .of_run = [](Of of) -> Figure { return of.policy.optimum->usage.total.utilization; },
       .column = {52, "optimum", [](Traits run) { return run.utilization_is_value; }}},
      {.name = "optimum_placed", .title = "number of jobs placed offline", .scope = Scope::optimum,
       .of_run = [](Of of) -> Figure { return of.policy.optimum->usage.total.placed; }},
      {.name = "dual", .title = "dual value", .scope = Scope::own,
       .of_run = [](Of of) { return own_figure(of, "dual"); }},
      {.name = "guard_overrides", .title = "number of choices overridden", .scope = Scope::own,
       .of_run = [](Of of) { return own_figure(of, "guard_overrides"); }},
      {.name = "instance_hosts", .title = "number of hosts", .scope = Scope::instance,
       .of_run = [](Of of) -> Figure { return of.facts.hosts; }},
      {.name = "instance_slots", .title = "number of slots", .scope = Scope::instance,
       .of_run = [](Of of) -> Figure { return of.facts.slots; }},
      {.name = "instance_jobs", .title = "number of jobs", .scope = Scope::instance,
       .of_run = [](Of of) -> Figure { return of.facts.jobs; }},
      {.name = "instance_skipped", .title = "number of rows skipped", .scope = Scope::instance,
       .of_run = [](Of of) -> Figure { return of.facts.unusable_rows(); }},
      {.name = "instance_k", .title = "k", .scope = Scope::instance,
       .of_run = [](Of of) -> Figure { return of.facts.k; }},
      {.name = "instance_d", .title = "d", .scope = Scope::instance,
       .of_run = [](Of of) -> Figure { return of.facts.d; }},
      {.name = "offered_load", .title = "offered load", .unit = share, .scope = Scope::instance,
       .of_run = [](Of of) { return of.facts.offered_load; }},
      {.name = "paper_guarantee", .title = "the paper's guarantee c*", .unit = ratio,
       .of_run = [](Of of) { return of.policy.account.paper_guarantee; },
       .column = {89, "paper's c*"}},
      {.name = "max_wait", .title = "longest wait", .unit = seconds, .better = lower,
       .of_jobs = [](Jobs jobs) -> Figure { return jobs.waits.percentile(100); },
       .column = {25, "max wait", with_queue}, .ignores_rejections = true},
      {.name = "useful_utilization", .title = "useful utilization", .unit = share, .better = higher,
       .of_jobs = [](Jobs jobs) -> Figure { return share_in_use(jobs.busy_completed, jobs.available); },
       .column = {41, "useful", with_failures}},
      {.name = "stranded_slots", .title = "share of slots stranded", .unit = share, .better = lower,
       .of_run = [](Of of) -> Figure { return of.policy.usage.slots ? of.policy.usage.slots->stranded : 0; },
       .ignores_rejections = true},
      {.name = "resources.*.utilization", .title = "utilization of *", .unit = share, .better = higher,
       .of_run = [](Of of) -> Figure { return of.policy.usage.resources[of.resource].utilization; },
       .column = {42, "* used"}},
      {.name = "resources.*.useful_utilization", .title = "useful utilization of *", .unit = share, .better = higher,
       .of_run = [](Of of) -> Figure { return of.policy.usage.resources[of.resource].useful_utilization; }},
      {.name = "resources.*.stranded", .title = "share of * stranded", .unit = share, .better = lower,
       .of_run = [](Of of) -> Figure { return of.policy.usage.resources[of.resource].stranded; },
       .ignores_rejections = true},
      {.name = "optimum_resources.*.utilization", .title = "offline utilization of *", .unit = share,
       .scope = Scope::optimum,
       .of_run = [](Of of) -> Figure { return of.policy.optimum->usage.resources[of.resource].utilization; }},
      {.name = "least_mean_wait.lower", .title = "lower bound on the mean wait", .unit = seconds,
       .of_run = least_wait<&LeastMeanWait::lower>,
       .column = {21, "least possible"}},
      {.name = "least_mean_wait.upper", .title = "mean wait of the best schedule found", .unit = seconds,
       .of_run = least_wait<&LeastMeanWait::upper>},
      {.name = "least_mean_wait.exact", .title = "whether the least mean wait is exact", .unit = flag,
       .of_run = least_wait<&LeastMeanWait::exact>},
      {.name = "least_mean_wait.max_wait", .title = "longest wait in the best schedule found", .unit = seconds,
       .of_run = [](Of of) {
         const auto& least = of.policy.least_mean_wait;
         return least ? figure_in(least->usage.total.figures, "max_wait") : std::nullopt; }},
      {.name = "wait_ratio", .title = "wait ratio", .unit = ratio, .better = higher,
       .of_run = [](Of of) { return of.policy.wait_ratio(); },
       .column = {22, "wait ratio"}, .ignores_rejections = true},
      {.name = "recorded.mean_wait", .title = "recorded mean wait", .unit = seconds, .scope = Scope::instance,
       .of_run = recorded_wait<&WaitFigures::mean>},
      {.name = "recorded.p95_wait", .title = "recorded p95 wait", .unit = seconds, .scope = Scope::instance,
       .of_run = recorded_wait<&WaitFigures::p95>},
      {.name = "recorded.idle_wait_share", .title = "share of recorded waiting with room free", .unit = share,
       .scope = Scope::instance,
       .of_run = [](Of of) { return of.policy.recorded ? of.policy.recorded->idle_wait_share : std::nullopt; }},
      {.name = "versus_recorded.mean_wait_ratio", .title = "mean wait over the recorded one", .unit = factor,
       .of_run = versus_recorded<&VersusRecorded::mean_wait_ratio>,
       .column = {23, "vs recorded"}},
      {.name = "versus_recorded.median_start_error", .title = "median distance from the recorded start",
       .unit = seconds, .better = lower,
       .of_run = versus_recorded<&VersusRecorded::median_start_error>, .ignores_rejections = true},
      {.name = "versus_recorded.rank_correlation", .title = "rank correlation with the recorded waits",
       .better = higher,
       .of_run = versus_recorded<&VersusRecorded::rank_correlation>, .ignores_rejections = true},
  };
  return table;
}
// clang-format on

bool is_of_each_resource(const Measure& measure) { return measure.name.find(".*.") != std::string::npos; }

std::vector<std::string> path_of(const Measure& measure) {
  std::vector<std::string> path;
  std::string_view name = measure.name;
  if (measure.scope == Scope::optimum) {
    name.remove_prefix(path.emplace_back("optimum").size() + 1);
  }
  for (const auto key : std::views::split(name, '.')) {
    path.emplace_back(key.begin(), key.end());
  }
  return path;
}

Measure for_resource(Measure measure, ResourceId id, const std::string& name) {
  measure.resource = id;
  measure.path = path_of(measure);
  std::ranges::replace(measure.path, std::string("*"), name);
  for (std::string* text : {&measure.name, &measure.title, &measure.column.heading}) {
    if (const std::size_t star = text->find('*'); star != std::string::npos) {
      text->replace(star, 1, name);
    }
  }
  return measure;
}

}  // namespace

MeasureList measures_for(const std::vector<std::string>& resources) {
  const MeasureList& table = measure_table();
  MeasureList measures;
  for (auto next = table.begin(); next != table.end();) {
    for (; next != table.end() && !is_of_each_resource(*next); ++next) {
      measures.emplace_back(*next).path = path_of(*next);
    }
    const auto first = std::exchange(next, std::find_if_not(next, table.end(), is_of_each_resource));
    for (ResourceId id = 0; id < resources.size(); ++id) {
      for (const Measure& measure : std::span(first, next)) {
        measures.push_back(for_resource(measure, id, resources[id]));
      }
    }
  }
  return measures;
}

MeasureList measures_of_run(const InstanceFacts& facts) {
  std::vector<std::string> names;
  names.reserve(facts.resources.size());
  for (const ResourceFacts& known : facts.resources) {
    names.push_back(known.resource.name);
  }
  return measures_for(names);
}

const Measure* find_measure(const MeasureList& measures, std::string_view name) {
  const auto found = std::ranges::find(measures, name, &Measure::name);
  return found == measures.end() ? nullptr : &*found;
}

Figures figures_of(const JobSample& jobs) {
  Figures figures;
  for (const Measure& measure : measure_table()) {
    if (const Figure figure = measure.of_jobs != nullptr ? measure.of_jobs(jobs) : std::nullopt) {
      figures.emplace(measure.name, *figure);
    }
  }
  return figures;
}

Figures figures_of(const MeasureList& measures, const PolicyResult& policy, const InstanceFacts& facts) {
  Figures figures = policy.usage.total.figures;
  for (const Measure& measure : measures) {
    if (measure.of_run == nullptr || (measure.scope == Scope::optimum && !policy.optimum)) {
      continue;
    }
    if (const Figure figure = measure.of_run({policy, facts, measure.resource.value_or(0)})) {
      figures.emplace(measure.name, *figure);
    }
  }
  return figures;
}

}  // namespace slotsim::results
