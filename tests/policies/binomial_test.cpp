#include "policies/paper/binomial.hpp"

#include <cmath>
#include <numbers>
#include <vector>

#include "policies/competitive_ratio.hpp"
#include "policies/paper/fast_binomial.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/policies/yardstick.hpp"

using namespace slotsim;
using namespace slotsim::policies;
using namespace slotsim::testing;

TEST_CASE("V is the table of the paper's Figure 1") {
  const std::vector<std::vector<double>> times_221{{0, 16, 37, 63, 93, 125, 157, 189, 221},
                                                   {48, 59, 75, 97, 125, 157, 189, 221},
                                                   {101, 107, 117, 133, 157, 189, 221},
                                                   {159, 161, 165, 173, 189, 221},
                                                   {221, 221, 221, 221, 221}};
  for (int load = 0; load <= 4; ++load) {
    for (int degree = load; degree <= 8; ++degree) {
      CHECK(221 * dual_value(2, 2, 4, load, degree) == Approx(times_221[load][degree - load]).epsilon(1e-13));
    }
  }
  CHECK(dual_value(2, 2, 4, 1, 9) == 1);
}

TEST_CASE("the competitive ratio matches exact arithmetic up to a million slots") {
  struct Known {
    std::int64_t k, d, b;
    double ratio;
  };
  for (const auto& [k, d, b, ratio] : std::vector<Known>{{2, 2, 1, 0.75},
                                                         {3, 3, 2, 0.7805212620027435},
                                                         {3, 2, 3, 0.962890625},
                                                         {4, 3, 2, 0.8829446730681298},
                                                         {1, 2, 4, 0.5},
                                                         {2, 4, 4, 0.4920196533203125},
                                                         {4, 4, 16, 0.9141123815700145},
                                                         {8, 8, 32, 0.9342057457393734},
                                                         {2, 2, 64, 0.9648069539149924},
                                                         {2, 2, 1000, 0.9910804944270728},
                                                         {3, 3, 10'000, 0.9967426815891746},
                                                         {2, 2, 1'000'000, 0.9997179052434879}}) {
    CAPTURE(k, d, b);
    CHECK(competitive_ratio(k, d, b) == Approx(ratio).epsilon(1e-12));
  }
  CHECK(competitive_ratio(2, 2, 4) == 221.0 / 256);
}

TEST_CASE("the competitive ratio meets its closed forms at the extremes") {
  constexpr std::int64_t billion = 1'000'000'000;
  CHECK(competitive_ratio(1, 1, 1) == 1);
  CHECK(competitive_ratio(7, 1, billion) == 1);
  CHECK(competitive_ratio(billion, 2, billion) == 1);
  CHECK(competitive_ratio(2, 5, billion) == Approx(0.4).epsilon(1e-12));
  CHECK(competitive_ratio(billion, billion, 1) == Approx(1 - std::exp(-1.0)).epsilon(1e-8));
  // For k = d = 2, 1 - c* = C(2b, b) / 2^(2b + 1), which tends to 1 / (2 sqrt(pi b)).
  CHECK(1 - competitive_ratio(2, 2, billion) == Approx(0.5 / std::sqrt(std::numbers::pi * 1e9)).epsilon(1e-6));
}

TEST_CASE("V makes the step inequality tight in every state") {
  for (const auto& [k, d, b] : std::vector<std::array<int, 3>>{{2, 2, 4}, {3, 3, 7}, {5, 3, 20}, {2, 4, 33}}) {
    double worst = 0;
    for (int load = 0; load < b; ++load) {
      for (int degree = load; degree < k * b; ++degree) {
        const double before = dual_value(k, d, b, load, degree);
        const double won = dual_value(k, d, b, load + 1, degree + 1) - before;
        const double lost = dual_value(k, d, b, load, degree + 1) - before;
        worst = std::max(worst, std::abs(b * (won + (d - 1) * lost) - 1 / competitive_ratio(k, d, b)));
      }
    }
    CHECK(worst < 1e-11);
  }
}

TEST_CASE("binomial tails agree with Boost.Math") {
  Random random(1);
  for (int trial = 0; trial < 1500; ++trial) {
    const auto n = static_cast<std::int64_t>(std::exp(fraction(random) * 16)) + 1;
    const auto d = static_cast<std::int64_t>(2 + std::pow(fraction(random), 6) * 3000);
    const double mean = static_cast<double>(n) / static_cast<double>(d);
    const auto m = std::clamp<std::int64_t>(std::llround(mean + (fraction(random) * 40 - 30) * std::sqrt(mean)), 0, n);
    CAPTURE(n, d, m);
    REQUIRE(std::abs(log_binomial_cdf(n, d, m) - std::log(yardstick_cdf(n, d, m))) < 1e-11);
  }
}

TEST_CASE("the fast tail stays within its stated error on any walk") {
  Random random(2);
  for (int trial = 0; trial < 60; ++trial) {
    const int d = between(random, 2, 6);
    auto m = static_cast<std::int32_t>(std::exp(3 + fraction(random) * 9));
    std::int64_t n = static_cast<std::int64_t>(trial % 2 == 0 ? d : between(random, 1, 30)) * m;
    const double win_chance = trial % 3 == 0 ? fraction(random) : 1.0 / d;
    const int most_steps = trial % 5 == 0 ? 40 : 1;
    FastBinomial fast(d, 1, n, m);
    double worst = 0;
    for (int call = 0; call < 30'000 && n >= 0 && m >= 0; ++call) {
      const double result = fast.log_cdf(0, n, m);
      if (call % 37 == 0) {
        worst = std::max(worst, std::abs(result - log_binomial_cdf(n, d, m)) / FastBinomial::error_near(result));
      }
      for (int step = between(random, 1, most_steps); step > 0; --step, --n) {
        m -= fraction(random) < win_chance ? 1 : 0;
      }
    }
    CAPTURE(trial);
    REQUIRE(worst <= 1);
  }
}
