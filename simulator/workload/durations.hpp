#pragma once

#include <cstdint>

#include "model/random.hpp"

namespace slotsim::workload {

struct Durations {
  enum class Law : std::uint8_t { constant, exponential, uniform, lognormal, pareto };

  Law law = Law::constant;
  double scale = 1;  // the value, the mean, the lower end, the median or the minimum
  double shape = 0;  // the upper end (uniform), sigma (lognormal) or the tail index (pareto)

  [[nodiscard]] double draw(Random& random) const;
};

}  // namespace slotsim::workload
