// The problem that the prices see. Hosts are pools, and a job is a length and some shares of one pool. Every real
// schedule is one of its solutions, or a mix of them, with the same starts.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "optimum/bounds/pools.hpp"
#include "optimum/wait/timetable.hpp"

namespace slotsim::optimum {

// A pool that a counted job may run on.
struct PoolChoice {
  double length;  // the least
  JobId job;
  PoolId pool;
  std::uint32_t first_share;
  bool is_whole;  // else the job may have only a part of its slots here, and takes that part of its shares
};

// Hosts of a pool go down, which can end its jobs. If none is left, `up` is when the first is back; else it is `down`.
struct PoolStop {
  double down;
  double up;
};

class WaitRelaxation {
 public:
  explicit WaitRelaxation(const WaitProblem& problem);

  [[nodiscard]] const Instance& instance() const { return instance_; }
  [[nodiscard]] const Pools& pools() const { return pools_; }
  // Each row limits a sum of shares at every moment, to 1 while all the hosts are up.
  [[nodiscard]] std::size_t rows() const { return rows_; }

  [[nodiscard]] std::span<const PoolChoice> choices() const { return choices_; }
  // A job's choices end where those of the next begin.
  [[nodiscard]] std::uint32_t first_choice(JobId job) const { return first_choices_[job]; }
  [[nodiscard]] std::span<const double> shares(const PoolChoice& choice) const {
    return {&shares_[choice.first_share], rows_};
  }
  // What its pool lacks while it is down.
  [[nodiscard]] std::span<const double> shares_of_host(HostId host) const {
    return {&host_shares_[host * rows_], rows_};
  }

  [[nodiscard]] std::span<const PoolStop> stops(PoolId pool) const { return stops_[pool]; }
  // On a large pool some outage is never far off, and every job would seem to end soon. There, a lost job is instead
  // taken to run on, on a spare host that stays this long after each outage; and the pool has no stops. Else 0.
  [[nodiscard]] double spare_time(PoolId pool) const { return spare_times_[pool]; }
  // An attempt that starts before this has a retry left, so it is the job's last only if no outage ends it.
  [[nodiscard]] double last_try_from(JobId job) const { return last_tries_.empty() ? -never : last_tries_[job]; }

 private:
  void add_choices(const WaitProblem& problem);
  void add_shares();
  void add_stops();
  void add_spares();
  void add_last_tries();

  const Instance& instance_;
  Pools pools_;
  std::size_t rows_ = 0;
  std::vector<PoolChoice> choices_;
  std::vector<std::uint32_t> first_choices_;
  std::vector<double> shares_;
  std::vector<double> host_shares_;
  std::vector<std::vector<PoolStop>> stops_;
  std::vector<double> spare_times_;
  std::vector<double> last_tries_;
};

}  // namespace slotsim::optimum
