// What a policy that learns the mix must remember of the jobs that it has been offered.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <unordered_map>
#include <vector>

#include "policies/recorded_briefing.hpp"

namespace slotsim::policies {

class SeenJobs {
 public:
  // The adversary adds sets as it goes, which moves the earlier ones.
  explicit SeenJobs(const RecordedBriefing& briefing) : sets_stay_put_(!briefing.inputs().demand_stats.is_promised) {}

  // True once for each job, however many parts and attempts it has, and in whatever order a queue offers it.
  [[nodiscard]] bool is_new(JobId job) {
    is_seen_.resize(std::max(is_seen_.size(), job + std::size_t{1}));
    const bool was_seen = is_seen_[job];
    is_seen_[job] = true;
    return !was_seen;
  }

  // Numbers an eligible set, without reading a wide one again for every job. `store` has `SetId intern(hosts)`, and
  // must be the same on every call.
  template <typename Store>
  [[nodiscard]] SetId number_in(Store& store, std::span<const HostId> hosts) {
    constexpr std::size_t quick_to_read = 32;
    if (!sets_stay_put_ || hosts.size() <= quick_to_read) {
      return store.intern(hosts);
    }
    const auto [known, is_first] = wide_sets_.try_emplace(hosts.data());
    if (is_first) {
      known->second = store.intern(hosts);
    }
    return known->second;
  }

 private:
  std::vector<bool> is_seen_;
  bool sets_stay_put_;
  std::unordered_map<const HostId*, SetId> wide_sets_;
};

}  // namespace slotsim::policies
