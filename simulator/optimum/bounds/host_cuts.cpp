#include "optimum/bounds/host_cuts.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "optimum/bounds/relaxation.hpp"

namespace slotsim::optimum {
namespace {

// Jobs on several hosts count for nothing, which only relaxes more.
Quantity width_of(const Instance& instance, JobId job, std::optional<ResourceId> resource) {
  const Shape shape = instance.shape(job);
  return shape.nodes != 1 ? 0 : resource ? shape.demands[*resource] : instance.jobs[job].slots;
}

// Small sizes are never rounded up by much. A threshold just above what a wide job leaves rounds it to the whole host.
std::vector<DualFeasible> roundings_for(std::span<const Quantity> sizes, Quantity capacity) {
  constexpr int most_parts = 4;
  constexpr std::size_t most_thresholds = 8;
  std::vector<Quantity> rests;
  for (const Quantity size : sizes) {
    if (2 * size > capacity && size < capacity) {
      rests.push_back(capacity - size);
    }
  }
  std::ranges::sort(rests);
  rests.erase(std::unique(rests.begin(), rests.end()), rests.end());
  std::vector<DualFeasible> roundings;
  for (std::size_t index = 0; index < rests.size(); index += 1 + rests.size() / most_thresholds) {
    roundings.push_back(DualFeasible::threshold(capacity, rests[index] + 1));
  }
  for (int parts = 1; parts <= most_parts; ++parts) {
    roundings.push_back(DualFeasible::steps(capacity, parts));
    roundings.push_back(DualFeasible::blocks(capacity, capacity / (parts + 1) + 1));
  }
  return roundings;
}

struct RatedCut {
  HostCuts::Cut cut;
  double asked;  // in hosts, times the durations
};

// Keeps those that round up a good part of the load. Returns what the jobs ask for without rounding.
double rate_cuts(const Instance& instance, std::span<const JobId> jobs, std::optional<ResourceId> resource,
                 Quantity capacity, std::vector<RatedCut>& rated) {
  std::vector<Quantity> sizes;
  std::vector<double> times;
  double plain = 0;
  const auto share = [&](Quantity size) { return static_cast<double>(size) / static_cast<double>(capacity); };
  for (const JobId job : jobs) {
    sizes.push_back(width_of(instance, job, resource));
    times.push_back(is_horizon(instance) ? 1 : instance.jobs[job].duration);
    plain += share(sizes.back()) * times.back();
  }
  for (const DualFeasible& rounding : roundings_for(sizes, capacity)) {
    double asked = 0;
    double added = 0;
    for (std::size_t index = 0; index < sizes.size(); ++index) {
      asked += rounding.share(sizes[index]) * times[index];
      added += std::max(rounding.share(sizes[index]) - share(sizes[index]), 0.0) * times[index];
    }
    if (added > 0.03 * plain) {
      rated.push_back({{resource, rounding}, asked});
    }
  }
  return plain;
}

std::vector<HostCuts::Cut> cuts_for(const Instance& instance, const Pool& pool, std::span<const JobId> jobs) {
  constexpr std::size_t most_cuts = 3;
  std::vector<RatedCut> rated;
  double scarcest = rate_cuts(instance, jobs, std::nullopt, pool.largest, rated);
  for (ResourceId id = 0; id < instance.resources.size(); ++id) {
    if (pool.most[id] > 0) {
      scarcest = std::max(scarcest, rate_cuts(instance, jobs, id, pool.most[id], rated));
    }
  }
  std::ranges::stable_sort(rated, {}, [](const RatedCut& own) { return -own.asked; });
  std::vector<HostCuts::Cut> cuts;
  double before = never;
  for (const auto& [cut, asked] : rated) {
    // One that asks the same as the one before rounds these sizes alike.
    if (asked > 0.8 * scarcest && asked < before * (1 - 1e-9) && cuts.size() < most_cuts) {
      cuts.push_back(cut);
    }
    before = asked;
  }
  return cuts;
}

}  // namespace

HostCuts::HostCuts(const Relaxation& relaxation) {
  constexpr std::size_t enough_choices = 100'000;
  const Instance& instance = relaxation.instance();
  const Pools& pools = relaxation.pools();
  std::vector<std::vector<JobId>> samples(pools.size());
  const std::size_t stride = 1 + pools.choices() / std::max(enough_choices, 30 * pools.size());
  for (std::size_t job = 0; job < instance.jobs.size(); job += stride) {
    relaxation.for_each_option(job, [&](const Option& option) { samples[option.pool].push_back(job); });
  }
  for (PoolId pool = 0; pool < pools.size(); ++pool) {
    cuts_.push_back(cuts_for(instance, pools[pool], samples[pool]));
    size_ = std::max(size_, cuts_.back().size());
  }
}

double HostCuts::share(const Instance& instance, JobId job, PoolId pool, std::size_t cut) const {
  const std::vector<Cut>& own = cuts_[pool];
  return cut < own.size() ? own[cut].rounding.share(width_of(instance, job, own[cut].resource)) : 0;
}

}  // namespace slotsim::optimum
