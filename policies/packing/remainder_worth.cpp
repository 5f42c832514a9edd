#include "policies/packing/remainder_worth.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace slotsim::policies {

// Chance moves a stock by about the square root of the cluster's size, so that is its scale.
RemainderWorth::RemainderWorth(double devices) : fall_per_device_(1 / std::sqrt(std::max(devices, 1.0))) {}

std::uint32_t RemainderWorth::level_of(double left, double device) {
  return left >= device ? whole : std::min(static_cast<std::uint32_t>(std::lrint(left / device * whole)), whole - 1);
}

// Solves impatience u(d) = sum of P(g) max(0, g + u(d - g) - u(d)): a remainder waits for a share that is worth taking,
// and its chance to get one ends after about 1 / impatience jobs. Newton's steps rise to the root and end there.
void RemainderWorth::expect(const std::map<std::uint32_t, double>& shares) {
  constexpr double impatience = 0.01;
  const std::vector<std::pair<std::uint32_t, double>> sizes(shares.begin(), shares.end());
  stock_.fill(0);
  worth_[whole] = 1;
  for (std::uint32_t level = 1; level < whole; ++level) {
    double worth = -1;
    double better = worth_[level - 1];
    while (better > worth) {
      worth = better;
      double gains = 0;
      double rate = impatience;
      for (auto size = sizes.begin(); size != sizes.end() && size->first <= level; ++size) {
        if (const double gain = static_cast<double>(size->first) / whole + worth_[level - size->first]; gain > worth) {
          gains += size->second * gain;
          rate += size->second;
        }
      }
      better = gains / rate;
    }
    worth_[level] = worth;
  }
}

}  // namespace slotsim::policies
