#include "model/fit.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace slotsim {

std::int32_t slots_that_fit(const Instance& instance, const Shape& shape, std::int32_t slots, std::int32_t free_slots,
                            std::span<const Quantity> free, std::uint64_t resources) {
  std::int32_t most = std::min(free_slots, slots);
  for (ResourceId id = 0; id < free.size() && most > 0; ++id) {
    if ((resources >> id & 1U) == 0) {
      continue;
    }
    if (!instance.resources[id].has_devices()) {
      most = std::min(most, slots_within(shape.demands[id], free[id], slots));
    } else if (free[id] < shape.demands[id] / std::max(shape.nodes, 1)) {
      return 0;
    }
  }
  return most;
}

std::string what_is_short(const Instance& instance, const FitsWith& fits_with) {
  std::uint64_t needed = all_resources;
  std::string names;
  for (std::size_t id = instance.resources.size(); id-- > 0;) {
    if (const std::uint64_t others = needed & ~(std::uint64_t{1} << id); fits_with(others)) {
      names.insert(0, instance.resources[id].name + (names.empty() ? "" : " and "));
    } else {
      needed = others;
    }
  }
  return names.empty() ? "slots" : names;
}

EmptyFit::EmptyFit(const Instance& instance) : instance_(instance) {
  std::map<std::pair<std::int32_t, std::vector<Quantity>>, HostId> first;
  first_alike_.reserve(instance.hosts.size());
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    const std::span capacity = instance.capacity(host);
    first_alike_.push_back(
        first.try_emplace({instance.hosts[host].slots, {capacity.begin(), capacity.end()}}, host).first->second);
  }
}

void EmptyFit::remove(HostId host) {
  for (auto& [set, lots] : wide_sets_) {
    if (std::ranges::binary_search(instance_.sets[set], host)) {
      --std::ranges::find(lots, first_alike_[host], &Lot::example)->hosts;
    }
  }
  first_alike_[host] = no_host;
  has_lost_hosts_ = true;
}

const std::vector<EmptyFit::Lot>& EmptyFit::lots_of(SetId set) {
  constexpr std::size_t most_narrow = 16;  // a workload may have millions of such sets, so they are not kept
  const std::span hosts = instance_.sets[set];
  if (hosts.size() <= most_narrow) {
    narrow_set_.clear();
    for (const HostId host : hosts) {
      narrow_set_.push_back({host, first_alike_[host] == no_host ? 0 : 1});
    }
    return narrow_set_;
  }
  const auto [entry, is_new] = wide_sets_.try_emplace(set);
  if (is_new) {
    std::map<HostId, std::int64_t> counts;
    for (const HostId host : hosts) {
      ++counts[first_alike_[host]];
    }
    counts.erase(no_host);
    for (const auto& [example, count] : counts) {
      entry->second.push_back({example, count});
    }
  }
  return entry->second;
}

bool EmptyFit::fits_with(JobId job, std::uint64_t resources) {
  Coverage coverage(instance_.jobs[job].slots, instance_.shape(job).nodes);
  for (const auto& [example, hosts] : lots_of(instance_.jobs[job].eligible)) {
    coverage.add(slots_that_fit(instance_, job, instance_.hosts[example].slots, instance_.capacity(example), resources),
                 hosts);
    if (coverage.is_enough()) {
      return true;
    }
  }
  return false;
}

std::string EmptyFit::lack(JobId job) {
  if (instance_.shape(job).nodes > std::ssize(instance_.eligible_hosts(job))) {
    return "hosts";
  }
  return what_is_short(instance_, [&](std::uint64_t resources) { return fits_with(job, resources); });
}

}  // namespace slotsim
