// The multiples of a period, for what happens on a clock.
#pragma once

#include <cmath>

#include "model/basics.hpp"

namespace slotsim {

// The number of the last multiple at or before `time`. A division may round across one, so the product decides.
[[nodiscard]] inline double periods_until(double time, double period) {
  const double periods = std::floor(time / period);
  return periods * period > time ? periods - 1 : (periods + 1) * period <= time ? periods + 1 : periods;
}

[[nodiscard]] inline double last_multiple(double time, double period) { return periods_until(time, period) * period; }

// Always later than `time`, even where that is too large for a period to show in it.
[[nodiscard]] inline double multiple_after(double time, double period) {
  const double next = (periods_until(time, period) + 1) * period;
  return next > time ? next : std::nextafter(time, never);
}

[[nodiscard]] inline double multiple_from(double time, double period) {
  return last_multiple(time, period) == time ? time : multiple_after(time, period);
}

}  // namespace slotsim
