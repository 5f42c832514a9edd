// The guarantee c* and the function V of Albers and Schubert, in forms without cancellation.
#pragma once

#include <cstdint>

namespace slotsim::policies {

// c* = E[min(X, b)] / b for X ~ Binomial(kb, 1/d). All arguments are from 1 to 1e9.
[[nodiscard]] double competitive_ratio(std::int64_t k, std::int64_t d, std::int64_t b);

// V(load, degree) of a host of b slots.
[[nodiscard]] double dual_value(std::int64_t k, std::int64_t d, std::int64_t b, std::int64_t load, std::int64_t degree);

}  // namespace slotsim::policies
