// Outages that a scenario lists or draws. They are part of the instance, so every policy meets the same ones.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/errors.hpp"
#include "model/instance.hpp"

namespace slotsim::workload {

struct ListedOutage {
  std::vector<std::string> hosts{};  // names of hosts or groups
  double down = 0;                   // seconds, or epoch times beside a trace that has them
  double up = never;
  bool is_dated = false;  // written as a date
  Place place{};
};

// Each host alternates between exponential times up and down, starting up.
struct RandomOutages {
  double mean_time_to_failure = 0;
  double mean_time_to_repair = 0;
  std::optional<std::vector<std::string>> hosts{};  // absent: all
  Place place{};
};

struct Failures {
  std::vector<ListedOutage> listed{};
  std::optional<RandomOutages> random{};
};

// How a trace's own times became the instance's.
struct TraceClock {
  double origin = 0;
  double rate_factor = 1;
};

// With dates and epoch times moved as the trace's were, and without the outages that are over before it begins.
[[nodiscard]] Failures on_trace_clock(Failures failures, TraceClock clock);

// The time after which no host is made to fail: late enough for the jobs to be done, and the same for every policy.
[[nodiscard]] double failure_horizon(const Instance& instance);

// In no particular order.
[[nodiscard]] std::vector<Outage> outages_of(const Failures& failures, std::uint64_t seed, const Instance& instance);

}  // namespace slotsim::workload
