// The `sweep` and `plan` sections. Whether they fit the rest of the scenario is for the study to check, so that
// `slotsim run --set ...` never fails on a section that it does not use.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "scenario/document.hpp"

namespace slotsim::scenario {

struct Axis {
  std::string path{};
  std::vector<Node> values{};  // the files in them have absolute paths
};

struct SweepSpec {
  std::vector<Axis> axes{};
  std::int64_t seeds = 1;
  std::string baseline{};  // empty: the first policy
  std::string measure{};   // empty: one that can tell the policies apart
  Place baseline_place{};
  Place measure_place{};
};

struct VariedCapacity {
  std::string path{};
  std::int64_t least = 0;
  std::int64_t most = 0;
  Position at{};
};

struct TargetSpec {
  std::string measure{};
  std::string job_class{};  // empty: all jobs
  double at_most = 0;
  Place place{};
};

struct PlanSpec {
  std::vector<VariedCapacity> vary{};
  std::vector<TargetSpec> targets{};
  std::int64_t seeds = 1;
  std::int64_t proof_trials = 0;
};

}  // namespace slotsim::scenario
