// Facts about all the jobs of an instance: what a guarantee rests on, and what a policy may ask to be told.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "model/instance.hpp"

namespace slotsim {

struct DemandStats {
  std::int64_t k = 0;                  // the least floor(demand / slots) over the hosts that have slots
  std::int64_t d = 0;                  // the size of the largest eligible set
  std::vector<std::int64_t> demand{};  // for each host, the slots of all the jobs eligible on it
  std::optional<JobId> widest_job{};   // the first job with d hosts; absent when the jobs do not exist yet
  std::optional<JobId> multi_slot_job{};
  bool is_promised = false;  // by the adversary, whose jobs do not exist yet
};

[[nodiscard]] DemandStats demand_stats_of(const Instance& instance);

}  // namespace slotsim
