// The host that has had the fewest offers per slot, as the least wanted one (Borodin, Pankratov and Salehi-Abari,
// 2019).
#pragma once

#include "policies/builtin/scored_policy.hpp"

namespace slotsim::policies {

class MinDegree final : public ScoredPolicy<MinDegree, Least> {
 public:
  [[nodiscard]] static double figure(const Cluster& hosts, HostId host) {
    return static_cast<double>(hosts.offers(host)) / hosts.slots(host);
  }
  [[nodiscard]] bool treats_equal_hosts_alike() const override { return true; }
};

}  // namespace slotsim::policies
