// What became of each job, under a policy or in an offline plan.
#pragma once

#include <cstdint>
#include <vector>

#include "model/instance.hpp"

namespace slotsim {

enum class Outcome : std::uint8_t {
  rejected,     // never started
  completed,    // the only outcome that is worth anything
  interrupted,  // failed: lost to an outage, of its host or of a link
  timed_out,    // failed: killed at its time limit (concurrent only)
};

// A job's last attempt. It holds its slots from `start` to `finish`; under horizon, for good.
struct Placement {
  double start = 0;
  double finish = 0;
  HostId host = no_host;
  Outcome outcome = Outcome::rejected;
};

// An interrupted attempt of a job that started again later.
struct LostAttempt {
  JobId job = 0;
  Placement placement{};
};

struct Schedule {
  std::vector<Placement> placements{};  // one for each job
  std::vector<LostAttempt> lost_attempts{};
  std::vector<double> host_joules{};  // from time 0 to the last arrival or end; empty unless energy is measured
};

[[nodiscard]] double value_of(const Instance& instance, const Schedule& schedule);

}  // namespace slotsim
