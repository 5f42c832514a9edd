// Rows in which sizes are rounded by a dual feasible function, for jobs that are wide against their host or pool.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "optimum/bounds/dual_feasible.hpp"
#include "optimum/wait/lower/wait_relaxation.hpp"

namespace slotsim::optimum {

// Jobs of one size and shape on one pool.
struct JobKind {
  PoolChoice example;
  double length = 0;  // of all of them
};

class WideRow {
 public:
  // The few under which these kinds, all of one pool, weigh most. None if they pack well.
  [[nodiscard]] static std::vector<WideRow> best_for(const Instance& instance, const Pool& pool,
                                                     std::span<const JobKind> kinds);

  // As shares of the pool.
  [[nodiscard]] double share_of_job(const Instance& instance, const PoolChoice& choice) const;
  [[nodiscard]] double share_of_host(const Instance& instance, HostId host) const;

 private:
  // What is rounded: the slots of the whole pool, or the slots or a resource of each host.
  struct Axis {
    bool is_by_host;
    std::optional<ResourceId> resource;
    std::int64_t capacity;
  };
  struct Pieces {
    std::int64_t size;
    std::int32_t count;
  };

  WideRow(const Instance& instance, const Pool& pool, const Axis& axis, DualFeasible rounding);
  [[nodiscard]] static Pieces pieces_of(const Instance& instance, const Axis& axis, const PoolChoice& choice);
  static void add_best(const Instance& instance, const Pool& pool, const Axis& axis, std::span<const JobKind> kinds,
                       std::vector<std::pair<double, WideRow>>& rows);

  Axis axis_;
  DualFeasible rounding_;
  double total_ = 1;
};

}  // namespace slotsim::optimum
