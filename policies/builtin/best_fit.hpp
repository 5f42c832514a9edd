// Packs tightly: the host with the fewest free slots that still has room.
#pragma once

#include "policies/builtin/scored_policy.hpp"

namespace slotsim::policies {

class BestFit final : public ScoredPolicy<BestFit, Least> {
 public:
  [[nodiscard]] static double figure(const Cluster& hosts, HostId host) { return hosts.free_slots(host); }
  [[nodiscard]] bool treats_equal_hosts_alike() const override { return true; }
};

}  // namespace slotsim::policies
