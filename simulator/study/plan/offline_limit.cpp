#include "study/plan/offline_limit.hpp"

#include <algorithm>

#include "optimum/bracket.hpp"
#include "report/plan_text.hpp"
#include "study/plan/line_search.hpp"
#include "study/statistics.hpp"
#include "study/worker_pool.hpp"

namespace slotsim::study {
namespace {

// A miss at one size carries over to smaller ones only if they are the same instance with less in it.
std::string obstacle_to_a_proof(const Question& question, const StudyOptions& options) {
  if (!options.optimum) {
    return "left out by --no-optimum";
  }
  if (std::ranges::all_of(question.targets(), &report::Target::is_wait)) {
    return "one is proven for rejection targets only, not for waits";
  }
  const scenario::Scenario scenario = question.scenario_at(question.largest());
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

// For each target; absent for a wait, and where no job counts.
std::vector<std::optional<double>> least_rates(const Instance& instance, const std::vector<report::Target>& targets) {
  std::vector<std::optional<double>> rates(targets.size());
  for (std::size_t index = 0; index < targets.size(); ++index) {
    const std::vector<bool> counted = counted_jobs(instance, targets[index]);
    if (const auto jobs = std::ranges::count(counted, true); jobs > 0 && !targets[index].is_wait()) {
      rates[index] = std::max(optimum::least_rejections(instance, counted), 0.0) / static_cast<double>(jobs);
    }
  }
  return rates;
}

}  // namespace

OfflineLimit::OfflineLimit(const Question& question, const StudyOptions& options)
    : question_(question), options_(options), obstacle_(obstacle_to_a_proof(question, options)) {}

std::vector<report::OfflineReading> OfflineLimit::bound(const report::Sizing& sizing) const {
  scenario::Scenario scenario = question_.scenario_at(sizing);
  std::vector<std::vector<std::optional<double>>> seeds(question_.spec().seeds);
  double done = 0;
  const auto work = [&](std::size_t seed, support::Outbox& outbox) {
    scenario.seed += seed;  // in the worker's own copy
    outbox.send(least_rates(question_.problem_of(scenario).instance, question_.targets()));
  };
  const auto collect = [&](std::size_t seed, support::Worker& worker) {
    worker.receive(seeds[seed]);
    worker.finish();
    ++done;
  };
  const auto show_progress = [&] {
    options_.progress("offline limit with " + report::sizing_text(question_.knobs(), sizing),
                      done / static_cast<double>(seeds.size()), "");
  };
  try {
    run_batch({seeds.size(), work, collect, show_progress}, options_.workers);
  } catch (const InputError&) {
    return {};  // below the plan's range the scenario may name a host that is not there, which proves nothing
  }
  std::vector<report::OfflineReading> readings;
  for (std::size_t target = 0; target < question_.targets().size(); ++target) {
    Sample rates;
    for (const std::vector<std::optional<double>>& seed : seeds) {
      if (seed[target]) {
        rates.add(*seed[target]);
      }
    }
    if (rates.size() > 0) {
      readings.push_back({sizing, target, rates.mean()});
    }
  }
  return readings;
}

bool OfflineLimit::rules_out(const report::Sizing& sizing) {
  if (!obstacle_.empty()) {
    return false;
  }
  if (!readings_.contains(sizing)) {
    readings_[sizing] = bound(sizing);
  }
  return std::ranges::any_of(readings_[sizing], [&](const report::OfflineReading& reading) {
    constexpr double rounding = 1e-11;  // below one job in the largest instance
    return !is_within(reading.least_rate - rounding, question_.targets()[reading.target]);
  });
}

// It looks below the plan's range too: its lower end is the user's choice, and proves nothing.
std::int64_t OfflineLimit::needed_at_least(std::optional<std::int64_t> enough) {
  const auto is_possible = [&](std::int64_t value) { return !rules_out({value}); };
  const std::int64_t top = enough.value_or(question_.knobs().front().most);
  return enough || is_possible(top) ? descend(0, top, is_possible) : top + 1;
}

std::vector<report::OfflineReading> OfflineLimit::readings() const {
  std::vector<report::OfflineReading> all;
  for (const auto& [sizing, own] : readings_) {
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

}  // namespace slotsim::study
