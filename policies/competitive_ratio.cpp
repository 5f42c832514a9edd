#include "policies/competitive_ratio.hpp"

#include "policies/paper/binomial.hpp"

namespace slotsim::policies {

double competitive_ratio(std::int64_t k, std::int64_t d, std::int64_t b) {
  return expected_fill(k * b, d, b) / static_cast<double>(b);
}

double dual_value(std::int64_t k, std::int64_t d, std::int64_t b, std::int64_t load, std::int64_t degree) {
  return 1 - expected_fill(k * b - degree, d, b - load) / expected_fill(k * b, d, b);
}

}  // namespace slotsim::policies
