// The host that has had the most offers per slot, and so has the fewest left to hope for (Naor and Wajc, 2018).
#pragma once

#include "policies/builtin/scored_policy.hpp"

namespace slotsim::policies {

class HighDegree final : public ScoredPolicy<HighDegree, Most> {
 public:
  [[nodiscard]] static double figure(const Cluster& hosts, HostId host) {
    return static_cast<double>(hosts.offers(host)) / hosts.slots(host);
  }
  [[nodiscard]] bool treats_equal_hosts_alike() const override { return true; }
};

}  // namespace slotsim::policies
