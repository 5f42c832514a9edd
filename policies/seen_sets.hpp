// Numbers the eligible sets of the jobs on offer, without reading a wide set again for every job.
#pragma once

#include <cstddef>
#include <span>
#include <unordered_map>

#include "policies/recorded_briefing.hpp"

namespace slotsim::policies {

class SeenSets {
 public:
  // The adversary adds sets as it goes, which moves the earlier ones.
  explicit SeenSets(const RecordedBriefing& briefing) : sets_stay_put_(!briefing.inputs().demand_stats.is_promised) {}

  // `store` has `SetId intern(hosts)`, and must be the same on every call.
  template <typename Store>
  [[nodiscard]] SetId number_in(Store& store, std::span<const HostId> hosts) {
    constexpr std::size_t quick_to_read = 32;
    if (!sets_stay_put_ || hosts.size() <= quick_to_read) {
      return store.intern(hosts);
    }
    const auto [known, is_new] = wide_sets_.try_emplace(hosts.data());
    if (is_new) {
      known->second = store.intern(hosts);
    }
    return known->second;
  }

 private:
  bool sets_stay_put_;
  std::unordered_map<const HostId*, SetId> wide_sets_;
};

}  // namespace slotsim::policies
