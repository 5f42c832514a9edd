#include "workload/arrivals.hpp"

#include <fmt/core.h>

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <numbers>
#include <utility>

#include "model/basics.hpp"
#include "model/limits.hpp"

namespace slotsim::workload {
namespace {

double unit_gap(Random& random) { return boost::random::exponential_distribution<double>()(random); }

}  // namespace

Arrivals::Arrivals(ArrivalPattern pattern, std::uint64_t seed)
    : pattern_(std::move(pattern)),
      random_(stream_seed(seed, "arrivals")),
      calm_rate_(pattern_.rate),
      next_switch_(never) {
  if (pattern_.burst_every > 0) {
    calm_rate_ /= 1 + (pattern_.burst_factor - 1) * pattern_.burst_length / pattern_.burst_every;
    next_switch_ = (pattern_.burst_every - pattern_.burst_length) * unit_gap(random_);
  }
}

void Arrivals::advance_at_daily_peak_rate() {
  while (true) {
    const double rate = calm_rate_ * (1 + pattern_.daily_swing) * (in_burst_ ? pattern_.burst_factor : 1);
    const double candidate = now_ + unit_gap(random_) / rate;
    if (candidate <= next_switch_) {
      now_ = candidate;
      return;
    }
    now_ = next_switch_;
    in_burst_ = !in_burst_;
    next_switch_ +=
        unit_gap(random_) * (in_burst_ ? pattern_.burst_length : pattern_.burst_every - pattern_.burst_length);
  }
}

// The daily cycle thins a faster process (Lewis and Shedler, 1979).
double Arrivals::next() {
  constexpr double radians_per_second = 2 * std::numbers::pi / 86'400;
  const double swing = pattern_.daily_swing;
  do {
    advance_at_daily_peak_rate();
    if (now_ > limits::seconds) {
      throw InputError(pattern_.place,
                       fmt::format("at this rate, arrivals pass the limit of {:g} s; raise 'rate'", limits::seconds));
    }
  } while (swing > 0 && boost::random::uniform_01<double>()(random_) * (1 + swing) >
                            1 + swing * std::cos((now_ - pattern_.daily_peak) * radians_per_second));
  return now_;
}

}  // namespace slotsim::workload
