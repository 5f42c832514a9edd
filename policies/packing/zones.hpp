// A zone is the hosts that are in just the same eligible sets of a mix, such as those with one model of GPU.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "model/demand/demand_mix.hpp"
#include "model/refinement.hpp"

namespace slotsim::policies {

// Ascending.
[[nodiscard]] inline std::vector<SetId> sets_in(const DemandMix::Kinds& kinds) {
  std::vector<SetId> sets;
  for (const auto& entry : kinds) {
    sets.push_back(entry.first.eligible);
  }
  std::ranges::sort(sets);
  sets.erase(std::unique(sets.begin(), sets.end()), sets.end());
  return sets;
}

class Zones {
 public:
  Zones() = default;
  // `used` is ascending.
  Zones(std::size_t hosts, const EligibleSets& sets, const std::vector<SetId>& used) {
    Refinement partition(hosts);
    for (const SetId set : used) {
      partition.split_by(sets[set]);
    }
    zone_of_host_ = partition.part_of_host();
    sets_of_zone_.resize(partition.size());
    for (const SetId set : used) {
      for (const HostId host : sets[set]) {
        if (std::vector<SetId>& own = sets_of_zone_[of(host)]; own.empty() || own.back() != set) {
          own.push_back(set);
        }
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return sets_of_zone_.size(); }
  [[nodiscard]] std::uint32_t of(HostId host) const { return zone_of_host_[host]; }
  // Those that hold the zone, ascending.
  [[nodiscard]] const std::vector<SetId>& sets(std::size_t zone) const { return sets_of_zone_[zone]; }

 private:
  std::vector<std::uint32_t> zone_of_host_;
  std::vector<std::vector<SetId>> sets_of_zone_;
};

}  // namespace slotsim::policies
