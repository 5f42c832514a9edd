#pragma once

#include <vector>

#include "tests/helpers/catch.hpp"

namespace slotsim::testing {

// For CHECK_THAT. Keeps a reference, so use it within one statement.
inline auto near(const std::vector<double>& expected, double margin = 1e-9) {
  return Catch::Matchers::Approx(expected).epsilon(0).margin(margin);
}

}  // namespace slotsim::testing
