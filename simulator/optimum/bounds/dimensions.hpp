// What the relaxation of an instance with resources or several hosts a job counts on each pool.
//
// Dimension 0 is the slots. Each resource that some job asks for follows, with its devices taken as one amount. Where
// shares pack badly, a further dimension counts them rounded by a dual feasible function (Fekete and Schepers, 2001):
// shares that fit one device still do after rounding, but two of 0.6 no longer seem to. Any cuts come last.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "optimum/bounds/host_cuts.hpp"
#include "optimum/bounds/pools.hpp"

namespace slotsim::optimum {

class Dimensions {
 public:
  Dimensions(const Instance& instance, const Pools& pools, HostCuts cuts = {});

  [[nodiscard]] std::size_t size() const { return dimensions_.size() + cuts_.size(); }
  // These two are not for the cuts. Absent for the slots.
  [[nodiscard]] std::optional<ResourceId> resource(std::size_t dimension) const {
    return dimensions_[dimension].resource;
  }
  // What one step of the resource counts for. The platform has as much of every dimension as it has slots.
  [[nodiscard]] double unit(std::size_t dimension) const { return dimensions_[dimension].unit; }

  [[nodiscard]] std::span<const double> of_host(HostId host) const { return {&hosts_[host * size()], size()}; }
  [[nodiscard]] std::span<const double> of_pool(PoolId pool) const { return {&totals_[pool * size()], size()}; }
  // Appends the least that each slot of the job takes on the pool, however the job is split.
  void append_demands(JobId job, PoolId pool, const Pools& pools, std::vector<double>& demands) const;

 private:
  struct Dimension {
    std::optional<ResourceId> resource{};
    double unit = 1;
    int rounding = 0;  // above 0: a share is rounded so that this many of the smallest that count fill a device
  };

  void choose_dimensions();
  [[nodiscard]] int best_rounding(ResourceId resource) const;

  const Instance& instance_;
  std::vector<Dimension> dimensions_;
  HostCuts cuts_;
  std::vector<double> hosts_;     // by host, then by dimension
  std::vector<double> totals_;    // by pool
  std::vector<double> smallest_;  // by pool: the least that one of its hosts has
};

}  // namespace slotsim::optimum
