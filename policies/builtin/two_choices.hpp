// Draws two different open hosts and takes the less used one (Azar, Broder, Karlin and Upfal, 1999).
#pragma once

#include <algorithm>
#include <boost/random/uniform_int_distribution.hpp>

#include "model/random.hpp"
#include "policies/policy.hpp"

namespace slotsim::policies {

class TwoChoices final : public Policy {
 public:
  explicit TwoChoices(const Briefing& briefing) : random_(briefing.seed()) {}

  HostId choose(const Offer& offer) override {
    using Draw = boost::random::uniform_int_distribution<std::size_t>;
    const std::size_t count = offer.open_hosts.size();
    const std::size_t one = Draw(0, count - 1)(random_);
    const std::size_t other = count == 1 ? one : (one + Draw(1, count - 1)(random_)) % count;
    earlier_ = offer.open_hosts[std::min(one, other)];
    later_ = offer.open_hosts[std::max(one, other)];
    return offer.hosts.used_share(later_) < offer.hosts.used_share(earlier_) ? later_ : earlier_;
  }

  // Only the two that were drawn have one.
  [[nodiscard]] std::optional<double> score(const Offer& offer, HostId host) const override {
    return host == earlier_ || host == later_ ? std::optional(offer.hosts.used_share(host)) : std::nullopt;
  }

 private:
  Random random_;
  HostId earlier_ = no_host;
  HostId later_ = no_host;
};

}  // namespace slotsim::policies
