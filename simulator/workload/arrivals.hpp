// Poisson arrivals whose rate may follow the day and jump during bursts.
#pragma once

#include <cstdint>

#include "model/errors.hpp"
#include "model/random.hpp"

namespace slotsim::workload {

struct ArrivalPattern {
  double rate = 1;          // the long-run mean, cycle and bursts included
  double daily_swing = 0;   // the rate moves between 1 - swing and 1 + swing times its mean
  double daily_peak = 0;    // seconds after time 0, which is midnight
  double burst_factor = 1;  // the rate in a burst over the rate outside
  double burst_every = 0;   // mean time from one burst's start to the next
  double burst_length = 0;  // mean; lengths and pauses are exponential
  Place place{};
};

class Arrivals {
 public:
  Arrivals(ArrivalPattern pattern, std::uint64_t seed);

  [[nodiscard]] double next();

 private:
  void advance_at_daily_peak_rate();

  ArrivalPattern pattern_;
  Random random_;
  double calm_rate_;
  double now_ = 0;
  double next_switch_;
  bool in_burst_ = false;
};

}  // namespace slotsim::workload
