// From a scenario and its files to the instance that it describes.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "model/demand/demand_mix.hpp"
#include "model/demand/demand_stats.hpp"
#include "model/instance.hpp"
#include "model/instance_facts.hpp"
#include "model/job_mix.hpp"
#include "scenario/scenario.hpp"
#include "setup/input_files.hpp"
#include "workload/adversary.hpp"

namespace slotsim::setup {

struct Problem {
  Instance instance{};  // against the adversary it has no jobs yet
  DemandStats demand_stats{};
  std::optional<workload::Adversary> adversary{};
  InstanceFacts facts{};
  std::vector<JobId> trace_rows{};  // each job's position in its trace; empty unless `shuffle` or `fill_to` moved them

  // What a forecast may be told: the source's own mix, where it has one, and that of each `history` file.
  std::function<JobMix(const Instance&)> source_mix{};
  std::map<std::string, JobMix> history_mixes{};  // under "", the scenario's own trace, for `mix: known`
  // The same with resources, where the objective is one.
  std::function<DemandMix(const Instance&)> source_demands{};
  std::map<std::string, DemandMix> history_demands{};
};

// Throws InputError.
[[nodiscard]] Problem build_problem(const scenario::Scenario& scenario, InputFiles& files);

}  // namespace slotsim::setup
