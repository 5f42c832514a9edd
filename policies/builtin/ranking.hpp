// Draws a rank for each host at the start, and always takes the lowest (Karp, Vazirani and Vazirani, 1990).
#pragma once

#include <boost/random/uniform_01.hpp>
#include <vector>

#include "model/random.hpp"
#include "policies/builtin/scored_policy.hpp"

namespace slotsim::policies {

class Ranking final : public ScoredPolicy<Ranking, Least> {
 public:
  explicit Ranking(const Briefing& briefing) : ranks_(briefing.host_count()) {
    Random random(briefing.seed());
    for (double& rank : ranks_) {
      rank = boost::random::uniform_01<double>()(random);
    }
  }

  [[nodiscard]] double figure(const Cluster& /*hosts*/, HostId host) const { return ranks_[host]; }

 private:
  std::vector<double> ranks_;
};

}  // namespace slotsim::policies
