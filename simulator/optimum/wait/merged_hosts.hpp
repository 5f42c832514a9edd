// If every job takes its slots wherever they are free, equal hosts act as one large host. That is the same problem, and
// far cheaper to plan.
#pragma once

#include <optional>

#include "optimum/bounds/pools.hpp"
#include "optimum/wait/timetable.hpp"

namespace slotsim::optimum {

class MergedHosts {
 public:
  // Absent unless some hosts merge. The instance must outlive the result.
  [[nodiscard]] static std::optional<MergedHosts> of(const Instance& instance);

  [[nodiscard]] const Instance& instance() const { return merged_; }
  // From the real hosts to the merged ones, and back.
  void merge(Timetable& timetable) const;
  void spread(Timetable& timetable) const;

 private:
  MergedHosts(const Instance& instance, Pools pools);

  const Instance& real_;
  Pools pools_;
  Instance merged_;
};

}  // namespace slotsim::optimum
