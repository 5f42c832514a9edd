// Instances for tests and benchmarks, built without the generators under test.
#pragma once

#include <cstdint>
#include <vector>

#include "model/instance.hpp"
#include "model/random.hpp"

namespace slotsim::testing {

// Hosts h0, h1, ... in one group, with as many cores as slots.
[[nodiscard]] Instance with_hosts(const std::vector<std::int32_t>& slots, Capacity capacity = Capacity::horizon);

JobId add_job(Instance& instance, std::vector<HostId> hosts, double arrival = 0, double duration = 1,
              std::int32_t slots = 1);

// Both ends included.
[[nodiscard]] std::int32_t between(Random& random, std::int32_t least, std::int32_t most);
// In (0, 1).
[[nodiscard]] double fraction(Random& random);
[[nodiscard]] std::vector<HostId> some_hosts(Random& random, std::size_t hosts, std::size_t wanted);

// Up to 12 hosts of 0 to `most_slots` slots, each offered at least k times its slots; no job has more than d hosts.
[[nodiscard]] Instance random_kd_graph(std::uint64_t seed, int k, int d, std::int32_t most_slots, bool weighted);

struct Load {
  std::size_t hosts = 1000;
  std::int32_t slots = 16;
  std::size_t jobs = 100'000;
  std::size_t candidates = 3;
  double skew = 0;  // Zipf exponent of the hosts' popularity
  Capacity capacity = Capacity::horizon;
  double busy_share = 0.9;  // offered load; arrivals are Poisson and durations exponential, with a mean of 100 s
  std::uint64_t seed = 1;
};

// Equal hosts and one-slot jobs.
[[nodiscard]] Instance random_load(const Load& load);

}  // namespace slotsim::testing
