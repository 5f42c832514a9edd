#include "study/plan/question.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "model/suggestion.hpp"
#include "report/text/instance_text.hpp"
#include "report/text/plan_text.hpp"
#include "scenario/overrides.hpp"
#include "study/run/policy_run.hpp"

namespace slotsim::study {
namespace {

using Groups = std::vector<scenario::GroupSpec>;

results::Knob knob_of(const scenario::VariedCapacity& varied, const Groups& groups,
                      const std::vector<Resource>& resources) {
  std::vector<std::string> keys{"count", "slots"};
  for (const Resource& resource : resources) {
    keys.push_back("resources." + resource.name);
  }
  std::vector<std::string> paths;
  for (const scenario::GroupSpec& group : groups) {
    for (const std::string& key : keys) {
      if (paths.emplace_back(fmt::format("hosts.{}.{}", group.group.name, key)) == varied.path) {
        return {varied.path, group.group.name, key == "count", varied.least, varied.most, group.cost};
      }
    }
  }
  throw InputError(
      varied.at.place(),
      fmt::format("a plan varies a host group's count or slots, or a declared resource, such as {}, not '{}'{}",
                  paths.front(), varied.path, did_you_mean(varied.path, paths)));
}

void check_demand_is_fixed(const scenario::Scenario& scenario, const results::Knob& knob, const Place& place) {
  const bool is_adversary = std::holds_alternative<workload::AdversarySpec>(scenario.jobs);
  if (is_adversary || std::holds_alternative<workload::KdGraph>(scenario.jobs)) {
    throw InputError(scenario.place_of("jobs"),
                     fmt::format("a plan needs demand that stays fixed, and the jobs of '{}' grow with the hosts; use "
                                 "'generate', 'trace' or 'graph'",
                                 is_adversary ? "adversary" : "kd-graph"));
  }
  if (knob.is_count && std::holds_alternative<scenario::GraphSpec>(scenario.jobs)) {
    throw InputError(place, fmt::format("a graph fixes the number of hosts; vary hosts.{}.slots instead", knob.group));
  }
}

void check_mix_part(const results::Knob& knob, const std::vector<results::Knob>& earlier, const Place& place) {
  if (!knob.is_count) {
    throw InputError(place, fmt::format("a mix is priced by the host, so it varies counts, not '{}'; make a group for "
                                        "each size of host",
                                        knob.path));
  }
  if (knob.cost.value_or(0) <= 0) {
    throw InputError(place, fmt::format("to find a cheap mix, give group '{}' a 'cost' above 0", knob.group));
  }
  if (std::ranges::find(earlier, knob.path, &results::Knob::path) != earlier.end()) {
    throw InputError(place, fmt::format("'{}' is varied twice", knob.path));
  }
}

}  // namespace

Question::Question(const scenario::Source& source, const scenario::Scenario& scenario, setup::InputFiles& files,
                   const StudyOptions& options)
    : base_(without_studies(source)), files_(files) {
  if (!scenario.plan) {
    throw InputError({source.file},
                     "there is no 'plan' section; add one such as 'plan: {vary: hosts.node.count, range: [1, 500], "
                     "target: {rejection_rate: 0.01}}'");
  }
  spec_ = *scenario.plan;
  add_knobs(scenario);
  for (const scenario::TargetSpec& target : spec_.targets) {
    if (targets_.emplace_back(results::Target{target.measure, target.job_class, target.at_most}).is_wait() &&
        !scenario.rules.queue) {
      throw InputError(target.place,
                       "no job waits here, because one that finds no room is rejected; say 'when_full: queue' with "
                       "'capacity: concurrent', or plan for rejection_rate");
    }
  }
  check_ends(options);
}

void Question::add_knobs(const scenario::Scenario& scenario) {
  const auto* groups = std::get_if<Groups>(&scenario.hosts);
  if (groups == nullptr) {
    throw InputError(spec_.vary.front().at.place(),
                     "a plan varies a host group, and these hosts come from a file; list them as groups, such as "
                     "{name: node, count: 8, slots: 4}");
  }
  for (const scenario::VariedCapacity& varied : spec_.vary) {
    results::Knob knob = knob_of(varied, *groups, scenario.resources);
    check_demand_is_fixed(scenario, knob, varied.at.place());
    if (spec_.vary.size() > 1) {
      check_mix_part(knob, knobs_, varied.at.place());
    }
    knobs_.push_back(std::move(knob));
  }
  for (const scenario::GroupSpec& group : *groups) {
    if (std::ranges::find(knobs_, group.group.name, &results::Knob::group) == knobs_.end()) {
      fixed_cost_ += group.cost.value_or(0) * static_cast<double>(group.count.value_or(1));
    }
  }
}

void Question::check_ends(const StudyOptions& options) {
  const auto problem_at = [&](const results::Sizing& sizing) {
    try {
      return problem_of(scenario_at(sizing));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{} (in the plan, at {})", error.what(), report::sizing_text(knobs_, sizing)));
    }
  };
  results::Sizing smallest;
  for (const results::Knob& knob : knobs_) {
    smallest.push_back(knob.least);
  }
  static_cast<void>(problem_at(smallest));
  const setup::Problem problem = problem_at(largest());
  check_policies(problem, scenario_at(largest()).policies);
  const std::vector<std::string>& classes = problem.instance.classes;
  for (const scenario::TargetSpec& target : spec_.targets) {
    if (!target.job_class.empty() && std::ranges::find(classes, target.job_class) == classes.end()) {
      throw InputError(target.place, fmt::format("there is no job class '{}'{}", target.job_class,
                                                 classes.size() > 10
                                                     ? did_you_mean(target.job_class, classes)
                                                     : fmt::format("; the classes are {}", fmt::join(classes, ", "))));
    }
  }
  cautions_ = report::cautions(problem.facts);
  std::ranges::for_each(cautions_, options.tell);
}

results::Sizing Question::largest() const {
  results::Sizing sizing;
  for (const results::Knob& knob : knobs_) {
    sizing.push_back(knob.most);
  }
  return sizing;
}

scenario::Scenario Question::scenario_at(const results::Sizing& sizing) const {
  scenario::Source source = base_;
  for (std::size_t knob = 0; knob < knobs_.size(); ++knob) {
    scenario::set_path(source.document, knobs_[knob].path,
                       scenario::text_node(std::to_string(sizing[knob]), spec_.vary[knob].at));
  }
  return scenario::read_scenario(std::move(source));
}

std::vector<bool> counted_jobs(const Instance& instance, const results::Target& target) {
  const auto wanted = std::ranges::find(instance.classes, target.job_class) - instance.classes.begin();
  std::vector<bool> counted;
  counted.reserve(instance.jobs.size());
  for (const Job& job : instance.jobs) {
    counted.push_back(job.arrival >= instance.jobs.front().arrival + instance.rules.warm_up &&
                      (target.job_class.empty() || job.job_class == wanted));
  }
  return counted;
}

std::optional<double> allowed_rejections(const std::vector<results::Target>& all, const results::Target& target) {
  std::optional<double> allowed;
  for (const results::Target& other : all) {
    if (!other.is_wait() && (other.job_class.empty() || other.job_class == target.job_class)) {
      allowed = std::min(allowed.value_or(never), other.at_most);
    }
  }
  return allowed;
}

const std::optional<Queue>& queue_of(const scenario::Scenario& scenario, std::size_t policy) {
  return scenario.policies[policy].queue ? scenario.policies[policy].queue : scenario.rules.queue;
}

}  // namespace slotsim::study
