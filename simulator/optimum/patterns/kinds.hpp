// Under horizon, jobs that ask for the same on the same hosts are interchangeable.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "model/instance.hpp"

namespace slotsim::optimum {

using JobKinds = std::vector<std::vector<JobId>>;

// Of the jobs that are worth something and are `wanted`. Empty if there are more than `most_kinds`.
template <typename Wanted>
[[nodiscard]] JobKinds kinds_of_jobs(const Instance& instance, std::size_t most_kinds, const Wanted& wanted) {
  std::map<std::tuple<ShapeId, std::int32_t, SetId>, std::size_t> numbers;
  JobKinds kinds;
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    if (instance.fails(job) || instance.size(job) <= 0 || !wanted(job)) {
      continue;
    }
    const Job& own = instance.jobs[job];
    const std::size_t kind = numbers.try_emplace({own.shape, own.slots, own.eligible}, kinds.size()).first->second;
    if (kind == most_kinds) {
      return {};
    }
    kinds.resize(numbers.size());
    kinds[kind].push_back(job);
  }
  return kinds;
}

}  // namespace slotsim::optimum
