// A bound under horizon that knows that a share must fit on one device, and a wide job on one host.
//
// A bin is a device, or what a host has of its slots or of an amount. Give each size a price in each pool, and a bin
// the price of the dearest sizes that fit it together, which a knapsack finds exactly. Then no bin earns more than its
// price, so any such prices prove a bound. The best ones solve a linear program over the patterns that fill a bin
// (Gilmore and Gomory, 1961). The bound is worked out from the prices alone, and does not rest on that solver.
#pragma once

#include "optimum/bounds/relaxation.hpp"

namespace slotsim::optimum {

// With a margin for rounding. `never` if the kinds of job have more than `most_choices` pools in all, or no bin
// matters.
[[nodiscard]] double bound_with_bins(const Relaxation& relaxation, std::size_t most_choices);

}  // namespace slotsim::optimum
