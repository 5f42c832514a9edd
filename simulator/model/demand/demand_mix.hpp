// The kinds of job to expect, with what each asks of one host. JobMix, which is public and frozen, has only slots.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "model/eligible_sets.hpp"

namespace slotsim {

// A job on several hosts stands as its equal parts, and one with `nodes: any` as parts of one slot.
struct JobKind {
  SetId eligible = 0;
  std::vector<double> demands{};  // of one part: its slots, then each resource in the scenario's units
  std::int32_t parts = 1;

  [[nodiscard]] bool operator<(const JobKind& other) const;
};

class DemandMix {
 public:
  using Kinds = std::map<JobKind, double>;  // each with its weight: how many such jobs there are, in any unit

  SetId intern(std::span<const HostId> hosts) { return sets_.intern(hosts); }
  // `totals` has the whole job's demand of each resource.
  void add(SetId eligible, std::int32_t slots, std::int32_t nodes, std::span<const double> totals, double weight);

  [[nodiscard]] const Kinds& kinds() const { return kinds_; }
  [[nodiscard]] const EligibleSets& sets() const { return sets_; }

  // Leaves at most `most` kinds.
  void thin(std::size_t most);

 private:
  EligibleSets sets_;
  Kinds kinds_;
};

// The kinds themselves, or where there are more than `most`, an evenly spaced sample of the same total weight.
[[nodiscard]] DemandMix::Kinds thinned(const DemandMix::Kinds& kinds, std::size_t most);

}  // namespace slotsim
