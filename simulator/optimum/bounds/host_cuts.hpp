// Further limits on a pool, for jobs that are wide against its hosts.
//
// A cut rounds what each job takes of a host's slots, or of one resource, by a dual feasible function. The jobs on one
// host then still add up to at most one host, so those on a pool add up to at most its hosts.
#pragma once

#include <optional>
#include <vector>

#include "optimum/bounds/dual_feasible.hpp"
#include "optimum/bounds/pools.hpp"

namespace slotsim::optimum {

class Relaxation;

class HostCuts {
 public:
  struct Cut {
    std::optional<ResourceId> resource;  // absent for the slots
    DualFeasible rounding;
  };

  HostCuts() = default;
  // For each pool, the few cuts under which its jobs ask for most. None where jobs are small.
  explicit HostCuts(const Relaxation& relaxation);

  // The most that a pool has.
  [[nodiscard]] std::size_t size() const { return size_; }
  // How much of a host the job counts for. The pool must have room for it.
  [[nodiscard]] double share(const Instance& instance, JobId job, PoolId pool, std::size_t cut) const;

 private:
  std::vector<std::vector<Cut>> cuts_;  // by pool
  std::size_t size_ = 0;
};

}  // namespace slotsim::optimum
