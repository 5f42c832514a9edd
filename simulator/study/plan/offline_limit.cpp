#include "study/plan/offline_limit.hpp"

#include <algorithm>
#include <iterator>

#include "optimum/bounds.hpp"
#include "optimum/wait/wait_limits.hpp"
#include "report/text/plan_text.hpp"
#include "results/knob_steps.hpp"
#include "results/statistics.hpp"
#include "study/plan/each_seed.hpp"
#include "study/plan/line_search.hpp"

namespace slotsim::study {
namespace {

// Waits cover only the jobs that start, so a scheduler that may leave some out can shorten them at will.
bool has_a_bound(const Question& question, const scenario::Scenario& scenario, const results::Target& target) {
  const std::optional<double> may_reject = allowed_rejections(question.targets(), target);
  return !target.is_wait() || (may_reject ? *may_reject == 0 : scenario.rules.waits_without_limit());
}

// A miss at one size carries over to smaller ones only if they are the same instance with less in it.
std::string obstacle_to_a_proof(const Question& question, const StudyOptions& options) {
  if (!options.optimum) {
    return "left out by --no-optimum";
  }
  const scenario::Scenario scenario = question.scenario_at(question.largest());
  if (std::ranges::none_of(question.targets(), [&](const auto& own) { return has_a_bound(question, scenario, own); })) {
    return "with 'queue.max_wait', a scheduler could shorten the waits by rejecting jobs; add a 'rejection_rate' "
           "target";
  }
  const auto* generator = std::get_if<workload::Generator>(&scenario.jobs);
  const auto draws_hosts = [](const workload::JobClass& job_class) { return job_class.candidates.has_value(); };
  if (generator != nullptr && question.knobs().front().is_count &&
      std::ranges::any_of(generator->classes, draws_hosts)) {
    return "'candidates' are drawn anew for each number of hosts, so a miss with some hosts proves nothing about fewer";
  }
  if (scenario.failures.random && scenario.rules.queue) {
    return "with a queue, random failures go on for longer on fewer slots, so a miss at one size proves nothing about "
           "smaller ones";
  }
  return "";
}

double least_figure(const Instance& instance, const std::vector<bool>& counted, const results::Target& target) {
  if (!target.is_wait()) {
    const auto jobs = static_cast<double>(std::ranges::count(counted, true));
    return std::max(optimum::least_rejections(instance, counted), 0.0) / jobs;
  }
  return target.measure == "mean_wait"
             ? optimum::least_mean_wait(instance, counted, target.at_most)
             : optimum::least_wait_percentile(instance, counted, target.measure == "p95_wait" ? 95 : 100,
                                              target.at_most);
}

using LeastFigures = SeedResult<std::optional<double>>;

// A figure is absent for a target without a bound, and where no job counts.
LeastFigures least_figures(const Question& question, const scenario::Scenario& scenario) {
  const std::vector<results::Target>& targets = question.targets();
  LeastFigures least{std::vector<std::optional<double>>(targets.size())};
  const Instance instance = question.problem_of(scenario).instance;
  for (std::size_t index = 0; index < targets.size(); ++index) {
    const std::vector<bool> counted = counted_jobs(instance, targets[index]);
    if (std::ranges::count(counted, true) > 0 && has_a_bound(question, scenario, targets[index])) {
      least.figures[index] = least_figure(instance, counted, targets[index]);
    }
  }
  return least;
}

// Below the plan's range the scenario may name a host that is not there.
bool can_be_built(const Question& question, const results::Sizing& sizing) try {
  if (sizing.front() < question.knobs().front().least) {
    static_cast<void>(question.problem_of(question.scenario_at(sizing)));
  }
  return true;
} catch (const InputError&) {
  return false;
}

}  // namespace

OfflineLimit::OfflineLimit(const Question& question, const StudyOptions& options)
    : question_(question), options_(options), obstacle_(obstacle_to_a_proof(question, options)) {}

std::vector<results::OfflineReading> OfflineLimit::bound(const results::Sizing& sizing) const {
  if (!can_be_built(question_, sizing)) {
    return {};
  }
  const std::vector<LeastFigures> seeds = for_each_seed<std::optional<double>>(
      question_, question_.scenario_at(sizing), options_,
      "the offline limit with " + report::sizing_text(question_.knobs(), sizing),
      [&](const scenario::Scenario& own) { return least_figures(question_, own); });
  std::vector<results::OfflineReading> readings;
  for (std::size_t target = 0; target < question_.targets().size(); ++target) {
    results::Sample figures;
    bool is_endless = false;
    for (const LeastFigures& seed : seeds) {
      if (const std::optional<double> figure = seed.figures[target]) {
        is_endless = is_endless || *figure == never;
        figures.add(is_endless ? 0 : *figure);
      }
    }
    if (figures.size() > 0) {
      readings.push_back({sizing, target, is_endless ? never : figures.mean()});
    }
  }
  return readings;
}

bool OfflineLimit::rules_out(const results::Sizing& sizing) {
  if (!obstacle_.empty()) {
    return false;
  }
  if (!readings_.contains(sizing)) {
    readings_[sizing] = bound(sizing);
  }
  return std::ranges::any_of(readings_[sizing], [&](const results::OfflineReading& reading) {
    constexpr double rounding = 1e-11;  // below one job in the largest instance
    return !is_within(reading.least_rate - rounding, question_.targets()[reading.target]);
  });
}

// It looks below the plan's range too: its lower end is the user's choice, and proves nothing.
std::int64_t OfflineLimit::needed_at_least(std::optional<std::int64_t> enough) {
  const std::int64_t step = results::step_of(question_.knobs().front());
  const auto is_possible = [&](std::int64_t steps) { return !rules_out({steps * step}); };
  const std::int64_t top = enough.value_or(question_.knobs().front().most) / step;
  return step * (enough || is_possible(top) ? descend(0, top, is_possible) : top + 1);
}

std::vector<results::OfflineReading> OfflineLimit::readings() const {
  std::vector<results::OfflineReading> all;
  for (const auto& [sizing, own] : readings_) {
    std::ranges::copy_if(own, std::back_inserter(all), [](const auto& reading) { return reading.least_rate < never; });
  }
  return all;
}

}  // namespace slotsim::study
