// For a plan: waits that no scheduler can get below if it starts every `counted` job, even one that knows the future.
//
// The instance has a queue, and a job that counts. A figure is `never` if some such job cannot start. Both are cheaper
// than a run's bound, and are sharpest near `target`.
#pragma once

#include <vector>

#include "model/instance.hpp"

namespace slotsim::optimum {

[[nodiscard]] double least_mean_wait(const Instance& instance, const std::vector<bool>& counted, double target);

// By nearest rank, so that 100 gives the longest wait.
[[nodiscard]] double least_wait_percentile(Instance instance, const std::vector<bool>& counted, int percent,
                                           double target);

}  // namespace slotsim::optimum
