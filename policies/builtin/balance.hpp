// Keeps the hosts equally full, as a share of their slots (Kalyanasundaram and Pruhs, 2000).
#pragma once

#include "policies/builtin/scored_policy.hpp"

namespace slotsim::policies {

class Balance final : public ScoredPolicy<Balance, Least> {
 public:
  [[nodiscard]] static double figure(const Cluster& hosts, HostId host) { return hosts.used_share(host); }
  [[nodiscard]] bool treats_equal_hosts_alike() const override { return true; }
};

}  // namespace slotsim::policies
