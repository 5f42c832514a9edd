#include "optimum/bounds/dimensions.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "optimum/bounds/timing.hpp"

namespace slotsim::optimum {
namespace {

// With 1, a share above a half becomes a whole device and one below it nothing.
double rounded_share(Quantity share, Quantity device, int rounding) {
  const Quantity multiple = share * (rounding + 1);
  if (rounding == 0 || share >= device || multiple % device == 0) {
    return static_cast<double>(share);
  }
  const Quantity steps = multiple / device;
  return static_cast<double>(steps * device) / rounding;
}

}  // namespace

Dimensions::Dimensions(const Instance& instance, const Pools& pools, HostCuts cuts)
    : instance_(instance), dimensions_(1), cuts_(std::move(cuts)) {
  choose_dimensions();
  totals_.resize(pools.size() * size());
  smallest_.resize(pools.size() * size(), never);
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    const PoolId pool = pools.of_host(host);
    for (std::size_t index = 0; index < size(); ++index) {
      if (index >= dimensions_.size()) {
        hosts_.push_back(pool == no_pool ? 0 : pools[pool].largest);
      } else if (const Dimension& dimension = dimensions_[index]; dimension.resource) {
        hosts_.push_back(dimension.unit * static_cast<double>(instance.capacity(host)[*dimension.resource]));
      } else {
        hosts_.push_back(pools.usable_slots(host));
      }
      if (pool != no_pool) {
        totals_[pool * size() + index] += hosts_.back();
        smallest_[pool * size() + index] = std::min(smallest_[pool * size() + index], hosts_.back());
      }
    }
  }
}

void Dimensions::choose_dimensions() {
  for (ResourceId id = 0; id < instance_.resources.size(); ++id) {
    double total = 0;
    for (HostId host = 0; host < instance_.hosts.size(); ++host) {
      total += static_cast<double>(instance_.capacity(host)[id]);
    }
    const auto asks = [&](const Job& job) { return instance_.shapes[job.shape].demands[id] > 0; };
    if (total == 0 || std::ranges::none_of(instance_.jobs, asks)) {
      continue;
    }
    const double unit = static_cast<double>(instance_.total_slots()) / total;
    dimensions_.push_back({id, unit});
    if (const int rounding = instance_.resources[id].has_devices() ? best_rounding(id) : 0; rounding > 0) {
      dimensions_.push_back({id, unit, rounding});
    }
  }
}

// The one under which the jobs ask for most, unless that is well below what they really ask for; else 0.
int Dimensions::best_rounding(ResourceId resource) const {
  std::array<double, 5> totals{};
  std::array<bool, 5> rounds_up{};
  for (JobId job = 0; job < instance_.jobs.size(); ++job) {
    const Quantity demand = instance_.shape(job).demands[resource];
    for (int rounding = 0; rounding < std::ssize(totals); ++rounding) {
      const double rounded = rounded_share(demand, instance_.resources[resource].scale, rounding);
      totals.at(rounding) += rounded * (is_horizon(instance_) ? 1 : instance_.jobs[job].duration);
      rounds_up.at(rounding) = rounds_up.at(rounding) || rounded > static_cast<double>(demand);
    }
  }
  int best = 0;
  totals[0] *= 0.8;
  for (int rounding = 1; rounding < std::ssize(totals); ++rounding) {
    best = rounds_up.at(rounding) && totals.at(rounding) > totals.at(best) ? rounding : best;
  }
  return best;
}

void Dimensions::append_demands(JobId job, PoolId pool, const Pools& pools, std::vector<double>& demands) const {
  const Shape shape = instance_.shape(job);
  const std::int32_t slots = instance_.jobs[job].slots;
  // A host's devices, or all of it, are shared among the slots of the job's largest part. With one pool, nothing
  // depends on how the slots are split.
  const std::int32_t most = std::min(largest_part(instance_, job), pools[pool].largest);
  const std::int32_t fewest_hosts = std::max(shape.nodes, (slots + most - 1) / most);
  const bool has_one_pool = pools.of_set(instance_.jobs[job].eligible).size() == 1;
  const double hosts_a_slot = has_one_pool ? static_cast<double>(fewest_hosts) / slots : 1.0 / most;
  for (std::size_t index = 0; index < dimensions_.size(); ++index) {
    const auto& [resource, unit, rounding] = dimensions_[index];
    double demand = 1;
    if (resource && instance_.resources[*resource].has_devices()) {
      const Quantity part = instance_.part_demand(job, *resource, most);
      demand = unit * rounded_share(part, instance_.resources[*resource].scale, rounding) * hosts_a_slot;
    } else if (resource) {
      // A part's amount is rounded down.
      demand = shape.nodes == 1 ? unit * static_cast<double>(shape.demands[*resource]) / slots
                                : unit * static_cast<double>(instance_.part_demand(job, *resource, 1));
    }
    demands.push_back(shape.exclusive ? std::max(demand, smallest_[pool * size() + index] * hosts_a_slot) : demand);
  }
  for (std::size_t cut = 0; cut < cuts_.size(); ++cut) {
    const double hosts = shape.exclusive ? hosts_a_slot : cuts_.share(instance_, job, pool, cut) / slots;
    demands.push_back(hosts * pools[pool].largest);
  }
}

}  // namespace slotsim::optimum
