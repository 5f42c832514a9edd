// Every open host is equally likely.
#pragma once

#include <boost/random/uniform_int_distribution.hpp>

#include "model/random.hpp"
#include "policies/policy.hpp"

namespace slotsim::policies {

class RandomHost final : public Policy {
 public:
  explicit RandomHost(const Briefing& briefing) : random_(briefing.seed()) {}

  HostId choose(const Offer& offer) override {
    return offer
        .open_hosts[boost::random::uniform_int_distribution<std::size_t>(0, offer.open_hosts.size() - 1)(random_)];
  }

 private:
  Random random_;
};

}  // namespace slotsim::policies
