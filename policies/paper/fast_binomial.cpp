#include "policies/paper/fast_binomial.hpp"

#include <algorithm>
#include <limits>

namespace slotsim::policies {
namespace {

constexpr std::int64_t most_columns = 128;
constexpr std::int64_t most_cells = 1 << 19;
constexpr double full_sum_error = 5e-14;
constexpr double step_error = 8e-16;  // seven roundings

}  // namespace

FastBinomial::FastBinomial(std::int64_t d, std::size_t hosts, std::int64_t most_offers, std::int64_t most_slots)
    : d_(d),
      win_chance_(1 / static_cast<double>(d)),
      win_odds_(d > 1 ? 1 / static_cast<double>(d - 1) : never),
      hosts_(hosts),
      columns_(std::clamp<std::int64_t>(most_slots, 1, most_columns)),
      rows_(std::min(most_offers, most_cells / columns_)),
      table_(rows_ * columns_, std::numeric_limits<double>::quiet_NaN()) {}

double FastBinomial::beyond_table(HostId host, std::int64_t n, std::int32_t m) {
  if (m >= n || d_ == 1) {
    return log_binomial_cdf(n, d_, m);
  }
  if (is_certain(static_cast<double>(n), m)) {
    return 0;
  }
  if (cursors_.empty()) {
    cursors_.resize(hosts_);
  }
  Cursor& cursor = cursors_[host];
  if (walk(cursor, n, m)) {
    return cursor.log_unit + std::log(cursor.tail);
  }
  const BinomialTail sum = binomial_tail(n, d_, m);
  cursor = {.n = n, .m = m, .log_unit = sum.log_chance, .tail = 1, .point = sum.last_share};
  return sum.log_chance;
}

// Whether Bernstein's inequality puts P[X > m] below e^-28, which is 7e-13.
bool FastBinomial::is_certain(double n, double m) const {
  const double mean = n * win_chance_;
  const double excess = m + 1 - mean;
  return excess > 0 && excess * excess > 2 * 28 * (mean * (1 - win_chance_) + excess * (1.0 / 3));
}

// Returns false, with the cursor spoilt, where the full sum is needed or is cheaper.
bool FastBinomial::walk(Cursor& cursor, std::int64_t n, std::int32_t m) const {
  const std::int64_t longest_walk = std::min(24 + m / 64, 512);
  if (m > cursor.m || cursor.n - n < cursor.m - m || cursor.n - n > longest_walk) {
    return false;
  }
  // Lost offers first: they only add, and they keep m below n on the way.
  for (; cursor.n > n; --cursor.n) {
    const auto trials = static_cast<double>(cursor.n);
    const double per_trial = cursor.point / trials;
    double change = per_trial * (trials - cursor.m);
    if (cursor.n - n > cursor.m - m) {
      cursor.point = change * (1 + win_odds_);
      change *= win_odds_;
      cursor.tail += change;
    } else {
      cursor.point = per_trial * cursor.m-- * static_cast<double>(d_);
      cursor.tail -= change;
    }
    cursor.tail_error += change * (full_sum_error + ++cursor.steps * step_error) +
                         std::abs(cursor.tail) * std::numeric_limits<double>::epsilon();
  }
  return cursor.tail_error < most_drift * cursor.tail && cursor.tail < 1e100 && cursor.point > 1e-200;
}

}  // namespace slotsim::policies
