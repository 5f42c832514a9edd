#include "optimum/wait/lower/fluid_bound.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <span>
#include <vector>

namespace slotsim::optimum {
namespace {

struct FluidJob {
  double area;  // in seconds of the whole machine
  double arrival;
  double length;  // the longest on any pool

  auto operator<=>(const FluidJob&) const = default;
};

// Of the jobs that no outage can cut short.
std::vector<FluidJob> fluid_jobs(const WaitRelaxation& relaxation, std::size_t row) {
  const Instance& instance = relaxation.instance();
  const Pools& pools = relaxation.pools();
  const auto power_of = [&](PoolId pool) { return static_cast<double>(pools[pool].slots) * pools[pool].fastest; };
  std::vector<bool> has_row(pools.size());
  for (const PoolChoice& choice : relaxation.choices()) {
    has_row[choice.pool] = has_row[choice.pool] || relaxation.shares(choice)[row] > 0;
  }
  double power = 0;
  for (PoolId pool = 0; pool < pools.size(); ++pool) {
    power += has_row[pool] ? power_of(pool) : 0;
  }
  std::vector<FluidJob> jobs;
  for (JobId job = 0; job < instance.jobs.size() && power > 0; ++job) {
    FluidJob own{never, instance.jobs[job].arrival, 0};
    for (std::uint32_t index = relaxation.first_choice(job); index < relaxation.first_choice(job + 1); ++index) {
      const PoolChoice& choice = relaxation.choices()[index];
      own.area = std::min(own.area, relaxation.shares(choice)[row] * choice.length * power_of(choice.pool) / power);
      own.length = std::max(own.length, choice.length);
    }
    if (own.area > 0 && own.area < never && (instance.outages.empty() || relaxation.last_try_from(job) == never)) {
      jobs.push_back(own);
    }
  }
  return jobs;
}

// Each busy period is a bound of its own, and one below 0 is left out.
double fluid_wait(std::span<const FluidJob> jobs) {
  struct Poured {
    FluidJob job;
    mutable double left;

    bool operator>(const Poured& other) const { return job > other.job; }
  };
  std::priority_queue<Poured, std::vector<Poured>, std::greater<>> present;
  double total = 0;
  for (std::size_t next = 0; next < jobs.size();) {
    const double begin = jobs[next].arrival;
    double now = 0;
    double sum = 0;
    do {
      for (; next < jobs.size() && jobs[next].arrival - begin <= now; ++next) {
        present.push({jobs[next], jobs[next].area});
        sum -= jobs[next].length / 2;
      }
      const Poured& first = present.top();
      const double until = next < jobs.size() ? jobs[next].arrival - begin : never;
      const double time = std::min(first.left, until - now);
      sum += time / first.job.area * (now + time / 2 - (first.job.arrival - begin));
      now = time < first.left ? until : now + time;
      first.left -= time;
      if (first.left <= 0) {
        present.pop();
      }
    } while (!present.empty());
    total += std::max(sum, 0.0);
  }
  return total;
}

}  // namespace

double fluid_bound(const WaitRelaxation& relaxation) {
  double bound = 0;
  for (std::size_t row = 0; row < relaxation.rows(); ++row) {
    bound = std::max(bound, fluid_wait(fluid_jobs(relaxation, row)));
  }
  return bound * (1 - 1e-8);
}

}  // namespace slotsim::optimum
