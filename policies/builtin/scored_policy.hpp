// The shape of most policies: a figure for each open host, and the best one wins. Ties go to the host listed first.
#pragma once

#include <functional>
#include <optional>

#include "policies/policy.hpp"

namespace slotsim::policies {

using Least = std::less<>;
using Most = std::greater<>;

// `Rule` derives from this, and has `double figure(const Cluster&, HostId) const`.
template <typename Rule, typename Better>
class ScoredPolicy : public Policy {
 public:
  HostId choose(const Offer& offer) final {
    HostId chosen = offer.open_hosts.front();
    double best = rule().figure(offer.hosts, chosen);
    for (const HostId host : offer.open_hosts.subspan(1)) {
      const double figure = rule().figure(offer.hosts, host);
      if (Better()(figure, best)) {
        best = figure;
        chosen = host;
      }
    }
    return chosen;
  }

  [[nodiscard]] std::optional<double> score(const Offer& offer, HostId host) const final {
    return rule().figure(offer.hosts, host);
  }

 private:
  [[nodiscard]] const Rule& rule() const { return static_cast<const Rule&>(*this); }
};

}  // namespace slotsim::policies
