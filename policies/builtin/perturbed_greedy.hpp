// Ranking for weighted hosts: weight times 1 - e^(x - 1), with x drawn from [0, 1) once for each host (Aggarwal, Goel,
// Karande and Mehta, 2011).
#pragma once

#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <vector>

#include "model/random.hpp"
#include "policies/builtin/scored_policy.hpp"

namespace slotsim::policies {

class PerturbedGreedy final : public ScoredPolicy<PerturbedGreedy, Most> {
 public:
  explicit PerturbedGreedy(const Briefing& briefing) : discounts_(briefing.host_count()) {
    Random random(briefing.seed());
    for (double& discount : discounts_) {
      discount = 1 - std::exp(boost::random::uniform_01<double>()(random) - 1);
    }
  }

  [[nodiscard]] double figure(const Cluster& hosts, HostId host) const { return hosts.weight(host) * discounts_[host]; }

 private:
  std::vector<double> discounts_;
};

}  // namespace slotsim::policies
