#include "policies/paper/binomial.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "model/basics.hpp"

namespace slotsim::policies {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;
constexpr double negligible_term = 1e-17;

// log(x!) less Stirling's formula, for a whole x >= 1.
double stirling_error(double x) {
  static const auto small = [] {
    std::array<double, 24> errors{};
    double factorial = 1;
    for (std::size_t i = 1; i < errors.size(); ++i) {
      const auto n = static_cast<double>(i);
      factorial *= n;
      errors[i] = std::log(factorial * std::exp(n) / (std::pow(n, n) * std::sqrt(two_pi * n)));
    }
    return errors;
  }();
  if (x < small.size()) {
    return small[static_cast<std::size_t>(x)];
  }
  const double inverse = 1 / x;
  const double square = inverse * inverse;
  return inverse * (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260 - square * (1.0 / 1680))));
}

// x log(x / mean) - excess, where excess = x - mean. Near the mean the two parts cancel, so a series takes over.
double deviance(double x, double mean, double excess) {
  const double v = excess / (x + mean);
  if (std::abs(v) > 0.2) {
    return x * std::log(x / mean) - excess;
  }
  double series = 0;
  double power = v * v;
  for (double odd = 3; power > negligible_term; odd += 2) {
    series += power / odd;
    power *= v * v;
  }
  return v * (excess + 2 * x * series);
}

// log P[X = m] for 0 <= m < n.
double log_point(double n, double d, double m) {
  if (m == 0) {
    return n * std::log1p(-1 / d);
  }
  const double excess = (m * d - n) / d;
  return stirling_error(n) - stirling_error(m) - stirling_error(n - m) - deviance(m, n / d, excess) -
         deviance(n - m, n - n / d, -excess) + std::log(n / (two_pi * m * (n - m))) / 2;
}

// r(0) + r(0) r(1) + ..., where r(i) = odds (falling - i) / (rising + i).
double sum_outwards(double falling, double rising, double odds) {
  double sum = 0;
  double term = 1;
  while (falling > 0 && term > negligible_term * sum) {
    term *= odds * falling-- / rising++;
    sum += term;
  }
  return sum;
}

// Counts the d^n outcomes, so that a small ratio such as 221/256 comes out exact.
double counted_fill(std::int64_t n, double d, std::int64_t slots) {
  std::vector<double> ways(n + 1);
  ways[0] = 1;
  double outcomes = 1;
  for (std::int64_t offer = 1; offer <= n; ++offer) {
    for (std::int64_t wins = offer; wins >= 0; --wins) {
      ways[wins] = ways[wins] * (d - 1) + (wins > 0 ? ways[wins - 1] : 0);
    }
    outcomes *= d;
  }
  double filled = 0;
  for (std::int64_t wins = 1; wins <= n; ++wins) {
    filled += ways[wins] * static_cast<double>(std::min(wins, slots));
  }
  return filled / outcomes;
}

}  // namespace

BinomialTail binomial_tail(std::int64_t n, std::int64_t d, std::int64_t m) {
  const auto trials = static_cast<double>(n);
  const auto width = static_cast<double>(d);
  const auto wins = static_cast<double>(m);
  const double log_last = log_point(trials, width, wins);
  if ((wins + 1) * width <= trials) {
    const double points = 1 + sum_outwards(wins, trials - wins + 1, width - 1);
    return {log_last + std::log(points), 1 / points};
  }
  const double last = std::exp(log_last);
  const double above = last * sum_outwards(trials - wins, wins + 1, 1 / (width - 1));
  return {std::log1p(-above), last / (1 - above)};
}

double log_binomial_cdf(std::int64_t n, std::int64_t d, std::int64_t m) {
  if (m >= n) {
    return 0;
  }
  return m < 0 || d == 1 ? -never : binomial_tail(n, d, m).log_chance;
}

double expected_fill(std::int64_t n, std::int64_t d, std::int64_t slots) {
  constexpr double exact_bits = 47;  // a double's 53, less room for the factor min(wins, slots)
  if (n <= 0 || slots <= 0) {
    return 0;
  }
  const auto trials = static_cast<double>(n);
  const auto width = static_cast<double>(d);
  if (d == 1 || n <= slots) {
    return static_cast<double>(std::min(n, slots)) / width;
  }
  if (trials * std::log2(width) <= exact_bits) {
    return counted_fill(n, width, slots);
  }
  const double when_all_fit = trials / width * std::exp(log_binomial_cdf(n - 1, d, slots - 1));
  const double chance_of_overflow = -std::expm1(log_binomial_cdf(n, d, slots));
  return std::min(when_all_fit + static_cast<double>(slots) * chance_of_overflow, static_cast<double>(slots));
}

}  // namespace slotsim::policies
