// Drives a policy through an instance with a plain loop, so that the policies are tested without the engine.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <optional>
#include "policies/registry.hpp"

namespace slotsim::testing {

[[nodiscard]] policies::PolicySpec spec_of(const std::string& name, std::vector<policies::OptionText> options = {});
[[nodiscard]] policies::PolicySpec guarded(policies::PolicySpec inner, std::vector<policies::OptionText> options = {});

// Whether the policy is built in, and needs no resources.
[[nodiscard]] bool runs_on_slots_alone(const std::string& name);

// The test plugin, with one of the faults of plugins/misbehaving.cpp.
[[nodiscard]] policies::PolicySpec misbehaving(const std::string& fault);

// One type for each eligible set and size among the instance's jobs.
[[nodiscard]] JobMix mix_of(const Instance& instance);

struct Played {
  std::vector<HostId> hosts{};  // of each job
  double value = 0;
  std::int64_t placed = 0;
  policies::PolicyAccount account{};
};

class Rig {
 public:
  // Sees each choice before the hosts change.
  using Watcher = std::function<void(const Offer&, HostId)>;

  // An empty `mix` stands for the instance's own, and so does an absent `promised`.
  Rig(const Instance& instance, policies::PolicySpec spec, std::uint64_t seed = 1, JobMix mix = {},
      const std::optional<DemandStats>& promised = {});
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  [[nodiscard]] Policy& policy() { return briefed_->policy(); }
  void set(HostId host, std::int32_t used, std::int64_t offers);
  // The policy's answer to a job, with no change to the hosts.
  [[nodiscard]] HostId ask(const std::vector<HostId>& open_hosts, std::int32_t slots = 1);
  // Every job, rejecting when full. Throws if the policy names a host that is not open.
  [[nodiscard]] Played play(const Watcher& watch = {});

 private:
  const Instance& instance_;
  policies::PolicySpec spec_;
  DemandStats demand_stats_;
  policies::PolicyInputs inputs_;
  std::vector<HostState> states_;
  std::vector<std::int64_t> offers_;
  std::unique_ptr<policies::BriefedPolicy> briefed_;
};

[[nodiscard]] Played play(const Instance& instance, const policies::PolicySpec& spec, std::uint64_t seed = 1);

}  // namespace slotsim::testing
