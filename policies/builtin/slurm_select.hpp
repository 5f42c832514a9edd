// Picks nodes as Slurm does. It chooses all of a job's nodes at its first part, and hands them out one by one.
#pragma once

#include <cstdint>
#include <vector>

#include "policies/builtin/slurm_nodes.hpp"
#include "policies/resources.hpp"

namespace slotsim::policies {

class SlurmSelect final : public Policy, public ResourceAware {
 public:
  explicit SlurmSelect(const Briefing& briefing);

  void attach(const Resources& resources) override { resources_ = &resources; }
  HostId choose(const Offer& offer) override;
  void decided(const Offer& offer, HostId host) override;

 private:
  [[nodiscard]] bool takes_any_nodes() const { return resources_ != nullptr && resources_->job_nodes() == 0; }
  // In nodes, or in slots under `nodes: any`.
  [[nodiscard]] std::int64_t whole_need() const;
  void plan(const Offer& offer);

  std::vector<std::uint32_t> positions_;
  std::vector<HostId> hosts_by_position_;
  bool hosts_are_in_order_;
  const Resources* resources_ = nullptr;
  NodeChooser chooser_;
  std::vector<FittingNode> fitting_;
  std::vector<std::uint32_t> planned_;  // last first
  std::int64_t met_ = 0;                // of the need of the job on offer
};

}  // namespace slotsim::policies
