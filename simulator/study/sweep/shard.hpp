// A share of a sweep's runs.
#pragma once

#include <cstdint>
#include <numeric>

#include "model/random.hpp"

namespace slotsim::study {

struct Shard {
  std::int64_t index = 1;  // from 1
  std::int64_t count = 1;

  // Runs are dealt out seed after seed, so more seeds move none of them. Each seed starts the deal at a different
  // setting, or one shard could get every run of the slowest.
  [[nodiscard]] static std::int64_t owner(std::int64_t setting, std::int64_t nth_seed, std::int64_t settings,
                                          std::int64_t shards) {
    const auto turn = static_cast<std::int64_t>(Random(nth_seed)() % static_cast<std::uint64_t>(settings));
    return (nth_seed * settings + (setting + turn) % settings) % shards + 1;
  }

  // Whether the two can have a run in common.
  [[nodiscard]] bool overlaps(const Shard& other) const {
    return (index - other.index) % std::gcd(count, other.count) == 0;
  }
};

}  // namespace slotsim::study
