// log_binomial_cdf in a few nanoseconds, for the arguments that hosts run through.
//
// Small arguments are remembered in one table for all hosts, of 4 MB at the most. For large ones each host has a
// cursor that follows it by Pascal's rule, one step an offer. The step for a won offer subtracts, so the cursor carries
// a bound on its own error, and starts afresh from the full sum before that bound passes `most_drift`.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "model/basics.hpp"
#include "policies/paper/binomial.hpp"

namespace slotsim::policies {

class FastBinomial {
 public:
  // The table is sized for n < most_offers and m < most_slots; other arguments are valid too.
  FastBinomial(std::int64_t d, std::size_t hosts, std::int64_t most_offers, std::int64_t most_slots);

  // For n, m >= 0.
  [[nodiscard]] double log_cdf(HostId host, std::int64_t n, std::int32_t m) {
    if (m >= columns_ || n >= rows_) {
      return beyond_table(host, n, m);
    }
    double& cell = table_[n * columns_ + m];
    if (std::isnan(cell)) {
      cell = log_binomial_cdf(n, d_, m);
    }
    return cell;
  }

  // How far a result may be from log_binomial_cdf's: the drift, and the rounding of both logarithms.
  [[nodiscard]] static double error_near(double result) { return 2 * most_drift + 4e-15 * std::abs(result); }

 private:
  static constexpr double most_drift = 1e-11;

  struct Cursor {
    std::int64_t n = -1;
    std::int32_t m = 0;
    std::int32_t steps = 0;  // since the last full sum
    double log_unit = 0;     // the three below are in units of that sum
    double tail = 0;         // P[X <= m]
    double point = 0;        // P[X = m]
    double tail_error = 0;
  };

  double beyond_table(HostId host, std::int64_t n, std::int32_t m);
  [[nodiscard]] bool is_certain(double n, double m) const;
  bool walk(Cursor& cursor, std::int64_t n, std::int32_t m) const;

  std::int64_t d_;
  double win_chance_;
  double win_odds_;
  std::size_t hosts_;
  std::int64_t columns_;
  std::int64_t rows_;
  std::vector<double> table_;
  std::vector<Cursor> cursors_;  // made at the first need
};

}  // namespace slotsim::policies
