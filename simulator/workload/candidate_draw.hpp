// Draws a few of a class's hosts without replacement, the i-th listed with a weight of 1 / i^skew.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/basics.hpp"
#include "model/random.hpp"

namespace slotsim::workload {

class CandidateDraw {
 public:
  // `wanted` is below the number of hosts.
  CandidateDraw(std::vector<HostId> hosts, std::size_t wanted, double skew);

  // Ascending; valid until the next draw.
  [[nodiscard]] std::span<const HostId> draw(Random& random);

 private:
  [[nodiscard]] std::size_t rank_from(std::size_t first, Random& random) const;

  std::vector<HostId> hosts_;
  std::vector<double> tail_weight_;  // of each rank and those after it; empty without skew
  std::vector<std::uint8_t> taken_;
  std::vector<HostId> drawn_;
};

}  // namespace slotsim::workload
