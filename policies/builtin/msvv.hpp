// The AdWords rule: weight times 1 - e^(used share - 1) (Mehta, Saberi, Vazirani and Vazirani, 2007).
#pragma once

#include <cmath>

#include "policies/builtin/scored_policy.hpp"

namespace slotsim::policies {

class Msvv final : public ScoredPolicy<Msvv, Most> {
 public:
  [[nodiscard]] static double figure(const Cluster& hosts, HostId host) {
    return hosts.weight(host) * (1 - std::exp(hosts.used_share(host) - 1));
  }
  [[nodiscard]] bool treats_equal_hosts_alike() const override { return true; }
};

}  // namespace slotsim::policies
