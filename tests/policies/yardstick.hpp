// The paper's quantities by another road than the policies take: Boost.Math, in long double.
#pragma once

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <cmath>
#include <cstdint>

namespace slotsim::testing {

// P[Binomial(n, 1/d) <= m]
inline long double yardstick_cdf(std::int64_t n, std::int64_t d, std::int64_t m) {
  return m >= n ? 1 : cdf(boost::math::binomial_distribution<long double>(n, 1.0L / d), m);
}

// E[min(Binomial(n, 1/d), slots)], as the sum of P[X > j].
inline double yardstick_fill(std::int64_t n, std::int64_t d, std::int64_t slots) {
  long double fill = 0;
  for (std::int64_t j = 0; j < std::min(slots, n); ++j) {
    fill += 1 - yardstick_cdf(n, d, j);
  }
  return static_cast<double>(fill);
}

}  // namespace slotsim::testing
