// Goes round the list of hosts: the first open one after the host that took the last job.
#pragma once

#include <algorithm>

#include "policies/policy.hpp"

namespace slotsim::policies {

class RoundRobin final : public Policy {
 public:
  HostId choose(const Offer& offer) override {
    const auto next = std::ranges::upper_bound(offer.open_hosts, last_);
    return next == offer.open_hosts.end() ? offer.open_hosts.front() : *next;
  }

  void decided(const Offer& /*offer*/, HostId host) override {
    if (host != no_host) {
      last_ = host;
    }
  }

 private:
  HostId last_ = no_host;
};

}  // namespace slotsim::policies
