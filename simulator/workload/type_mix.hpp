#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <utility>

#include "model/eligible_sets.hpp"
#include "model/job_mix.hpp"

namespace slotsim::workload {

// Gathers jobs or kinds of job into a JobMix, with equal ones as one type.
class TypeMix {
 public:
  void add(std::span<const HostId> hosts, std::int32_t slots, double weight);
  [[nodiscard]] JobMix for_jobs(std::int64_t jobs) const;

 private:
  EligibleSets sets_;
  std::map<std::pair<SetId, std::int32_t>, double> weights_;
  double total_ = 0;
};

}  // namespace slotsim::workload
