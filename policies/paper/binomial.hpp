// X ~ Binomial(n, 1/d): the offers that a host wins out of n, if it wins each with probability 1/d.
//
// A point probability comes from the saddle-point form (Loader, 2000), and a tail from adding up outwards from that
// point. Every term is positive, so nothing cancels. The cost is a few standard deviations of X in terms, at the most.
#pragma once

#include <cstdint>

namespace slotsim::policies {

struct BinomialTail {
  double log_chance = 0;  // log P[X <= m]
  double last_share = 0;  // P[X = m] / P[X <= m]
};

// For 0 <= m < n and d >= 2.
[[nodiscard]] BinomialTail binomial_tail(std::int64_t n, std::int64_t d, std::int64_t m);

// log P[X <= m], for n >= 0, d >= 1 and any m.
[[nodiscard]] double log_binomial_cdf(std::int64_t n, std::int64_t d, std::int64_t m);

// E[min(X, slots)].
[[nodiscard]] double expected_fill(std::int64_t n, std::int64_t d, std::int64_t slots);

}  // namespace slotsim::policies
