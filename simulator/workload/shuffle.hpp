#pragma once

#include <boost/random/uniform_int_distribution.hpp>
#include <vector>

#include "model/random.hpp"

namespace slotsim::workload {

// Each of 0 to `count` - 1 is as likely. `count` must be at least 1.
[[nodiscard]] inline std::size_t draw_position(std::size_t count, Random& random) {
  return boost::random::uniform_int_distribution<std::size_t>(0, count - 1)(random);
}

// Fisher and Yates's method. std::shuffle gives different orders in different standard libraries.
template <typename T>
void shuffle(std::vector<T>& values, Random random) {
  for (std::size_t left = values.size(); left > 1; --left) {
    std::swap(values[left - 1], values[draw_position(left, random)]);
  }
}

}  // namespace slotsim::workload
