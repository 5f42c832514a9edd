// A mix as a packing rule reads it.
#pragma once

#include <utility>

#include "model/demand/demand_mix.hpp"
#include "policies/packing/dimensions.hpp"

namespace slotsim::policies {

// Each part of a job counts as a job, and kinds that differ only in what is ignored are one.
[[nodiscard]] inline DemandMix::Kinds kinds_in_steps(const DemandMix& mix, const Dimensions& dimensions) {
  DemandMix::Kinds kinds;
  const std::size_t packed = *dimensions.packed();
  for (const auto& [kind, weight] : mix.kinds()) {
    JobKind part{.eligible = kind.eligible, .demands = Amounts(dimensions.size())};
    part.demands[packed] = dimensions.in_steps(packed, kind.demands[packed]);
    for (const std::size_t dimension : dimensions.scored()) {
      part.demands[dimension] = dimensions.in_steps(dimension, kind.demands[dimension]);
    }
    kinds[std::move(part)] += weight * kind.parts;
  }
  return kinds;
}

// What counts as 1 of the packed resource: a device or, of an amount, the mean demand of the jobs that ask for any.
[[nodiscard]] inline double packing_unit(const DemandMix::Kinds& kinds, const Dimensions& dimensions) {
  if (dimensions.device() > 0) {
    return dimensions.device();
  }
  double asked = 0;
  double jobs = 0;
  for (const auto& [kind, weight] : kinds) {
    const double amount = kind.demands[*dimensions.packed()];
    asked += weight * amount;
    jobs += amount > 0 ? weight : 0;
  }
  return jobs > 0 ? asked / jobs : 1;
}

}  // namespace slotsim::policies
