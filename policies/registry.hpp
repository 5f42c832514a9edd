// The policies by name.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/demand/demand_mix.hpp"
#include "model/demand/demand_stats.hpp"
#include "model/instance.hpp"
#include "model/job_mix.hpp"
#include "policies/policy.hpp"
#include "policies/policy_spec.hpp"

namespace slotsim::policies {

struct PolicyInfo {
  std::string name;
  std::string rule;                    // one line
  std::vector<std::string> options{};  // the names it takes; `plugin` takes any others too
};

[[nodiscard]] std::vector<PolicyInfo> all_policies();

// The registered name for any accepted spelling, such as "WeightedAssignment(VC)".
[[nodiscard]] std::optional<std::string> registered_name(std::string_view spelling);

// Throws InputError for an unknown, missing or bad option, inner policies included. Loads no library.
void check_options(const PolicySpec& spec);

// What a policy's Briefing draws on. The jobs of `instance` serve only to name one in a note.
struct PolicyInputs {
  const Instance& instance;
  const DemandStats& demand_stats;
  std::uint64_t seed;  // the scenario's
  // Called with the spec of the policy that asks. Throws InputError where the workload has no mix.
  std::function<JobMix(const PolicySpec&)> job_mix;
  // The same mix, with each job's resources.
  std::function<DemandMix(const PolicySpec&)> demand_mix{};
  bool source_has_mix = true;  // a trace and the adversary have none
};

// A policy, with the record of what it was told.
class BriefedPolicy {
 public:
  virtual ~BriefedPolicy() = default;
  [[nodiscard]] virtual Policy& policy() = 0;
  // `hosts` is their state after the last job.
  [[nodiscard]] virtual PolicyAccount account(const Cluster& hosts) const = 0;
};

// The arguments must outlive the result. Call it in a worker: a plugin's code runs here.
[[nodiscard]] std::unique_ptr<BriefedPolicy> make_policy(const PolicySpec& spec, const PolicyInputs& inputs);

}  // namespace slotsim::policies
