#include "study/plan/trials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "model/fit.hpp"
#include "model/limit_ledger.hpp"
#include "report/text/plan_text.hpp"
#include "results/statistics.hpp"
#include "study/plan/each_seed.hpp"
#include "study/run/run.hpp"

namespace slotsim::study {
namespace {

// One target on one seed.
struct SeedReading {
  double figure = 0;
  double offered_load = 0;
  std::int64_t counted = 0;
  std::int64_t rejected = 0;
  std::int64_t failed = 0;
  std::int64_t never_starting = 0;
};

SeedReading count_outcomes(const Instance& instance, const Schedule& schedule, const results::Target& target,
                           const std::optional<Queue>& queue) {
  const std::vector<bool> counted = counted_jobs(instance, target);
  EmptyFit empty_hosts(instance);
  const LimitLedger limits(instance, queue ? queue->limits : std::vector<Limit>{});
  const auto never_starts = [&](JobId job) {
    return instance.rules.waits_without_limit() || !empty_hosts.fits(job) || !limits.could_ever_admit(job);
  };
  SeedReading reading;
  for (JobId job = 0; job < counted.size(); ++job) {
    if (!counted[job]) {
      continue;
    }
    const Outcome outcome = schedule.placements[job].outcome;
    ++reading.counted;
    if (outcome == Outcome::rejected) {
      ++reading.rejected;
      reading.never_starting += target.is_wait() && never_starts(job) ? 1 : 0;
    } else if (outcome != Outcome::completed) {
      ++reading.failed;
    }
  }
  return reading;
}

double figure_of(const results::Target& target, const results::Usage& usage, const std::vector<std::string>& classes) {
  const results::Measures& measures =
      target.job_class.empty() ? usage.total
                               : usage.classes[std::ranges::find(classes, target.job_class) - classes.begin()];
  return measures.figures.at(target.measure);
}

// Of the slots and each resource.
double highest_load(const InstanceFacts& facts) {
  double load = facts.offered_load.value_or(0);
  for (const ResourceFacts& resource : facts.resources) {
    load = std::max(load, resource.offered_load.value_or(0));
  }
  return load;
}

// Its text has a line for each thing that the policy was told in advance.
SeedResult<SeedReading> simulate_seed(const Question& question, const scenario::Scenario& scenario) {
  const setup::Problem problem = question.problem_of(scenario);
  std::vector<SeedReading> readings;
  RunOptions options{.optimum = false, .recorded = false, .detail = results::Detail::measures};
  options.on_outcome = [&](const policies::PolicySpec& /*spec*/, const Instance& instance,
                           const PolicyOutcome& outcome) {
    for (const results::Target& target : question.targets()) {
      readings.push_back(count_outcomes(instance, outcome.schedule, target, queue_of(scenario, 0)));
    }
  };
  const results::PolicyResult result = run(scenario, problem, options).policies.front();
  for (std::size_t target = 0; target < readings.size(); ++target) {
    readings[target].figure = figure_of(question.targets()[target], result.usage, problem.instance.classes);
    readings[target].offered_load = highest_load(problem.facts);
  }
  std::string knows;
  for (const std::string& fact : result.account.knows) {
    knows += fact + "\n";
  }
  return {readings, knows};
}

// A seed without a job to count says nothing, so it is left out rather than taken as a perfect one.
results::TargetReading judge(const Question& question, std::size_t index,
                             const std::vector<SeedResult<SeedReading>>& seeds) {
  const results::Target& target = question.targets()[index];
  results::Sample figures;
  results::Sample rejected;
  results::Sample failed;
  bool some_never_start = false;
  for (const SeedResult<SeedReading>& seed : seeds) {
    if (const SeedReading& own = seed.figures[index]; own.counted > 0) {
      figures.add(own.figure);
      rejected.add(static_cast<double>(own.rejected) / static_cast<double>(own.counted));
      failed.add(static_cast<double>(own.failed) / static_cast<double>(own.counted));
      some_never_start = some_never_start || own.never_starting > 0 || own.rejected == own.counted;
    }
  }
  if (figures.size() < std::min<std::int64_t>(std::ssize(seeds), 2)) {
    throw InputError(question.spec().targets[index].place,
                     fmt::format("{} of the seeds has a job that counts for this target; give the scenario more jobs",
                                 figures.size() == 0 ? "none" : "only one"));
  }
  results::TargetReading reading{figures.estimate(), figures.upper95(), rejected.mean(), failed.mean()};
  reading.leaves_jobs_out = target.is_wait() && some_never_start && !allowed_rejections(question.targets(), target);
  reading.met = !reading.leaves_jobs_out && is_within(reading.upper95.value_or(figures.mean()), target);
  return reading;
}

}  // namespace

results::Trial Trials::simulate(const results::Sizing& sizing, std::int64_t seeds_skipped) {
  scenario::Scenario scenario = question_.scenario_at(sizing);
  scenario.policies = {scenario.policies[policy_]};
  scenario.seed += seeds_skipped;
  const std::vector<SeedResult<SeedReading>> seeds = for_each_seed<SeedReading>(
      question_, scenario, options_,
      fmt::format("{} with {}", scenario.policies.front().label, report::sizing_text(question_.knobs(), sizing)),
      [&](const scenario::Scenario& own) { return simulate_seed(question_, own); });

  results::Trial trial{.sizing = sizing};
  for (std::size_t target = 0; target < question_.targets().size(); ++target) {
    trial.readings.push_back(judge(question_, target, seeds));
  }
  for (const SeedResult<SeedReading>& seed : seeds) {
    trial.offered_load += seed.figures.front().offered_load / static_cast<double>(seeds.size());
    std::istringstream lines(seed.text);
    for (std::string fact; std::getline(lines, fact);) {
      if (std::ranges::find(knows_, fact) == knows_.end()) {
        knows_.push_back(fact);
      }
    }
  }
  trial.met = std::ranges::all_of(trial.readings, &results::TargetReading::met);
  return trial;
}

const results::Trial& Trials::at(const results::Sizing& sizing) {
  const auto known = trials_.find(sizing);
  return known != trials_.end() ? known->second : trials_[sizing] = simulate(sizing, 0);
}

results::Trial Trials::on_fresh_seeds(const results::Sizing& sizing) {
  return simulate(sizing, question_.spec().seeds);
}

}  // namespace slotsim::study
