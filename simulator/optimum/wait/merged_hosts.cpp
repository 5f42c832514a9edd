#include "optimum/wait/merged_hosts.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>
#include <utility>

namespace slotsim::optimum {

std::optional<MergedHosts> MergedHosts::of(const Instance& instance) {
  const auto takes_any_slots = [&](const Job& job) {
    const Shape shape = instance.shapes[job.shape];
    return !shape.exclusive && (job.slots == 1 ? shape.nodes <= 1 : shape.nodes == any_nodes);
  };
  if (!instance.resources.empty() || !instance.outages.empty() || uses_activities(instance) ||
      instance.total_slots() > std::numeric_limits<std::int32_t>::max() ||
      !std::ranges::all_of(instance.jobs, takes_any_slots)) {
    return std::nullopt;
  }
  Pools pools(instance, Merging::equal_hosts);
  if (pools.size() == instance.hosts.size()) {
    return std::nullopt;
  }
  return MergedHosts(instance, std::move(pools));
}

MergedHosts::MergedHosts(const Instance& instance, Pools pools)
    : real_(instance), pools_(std::move(pools)), merged_{.rules = instance.rules, .jobs = instance.jobs} {
  merged_.details.time_limits = instance.details.time_limits;
  merged_.shapes = instance.shapes;
  for (PoolId pool = 0; pool < pools_.size(); ++pool) {
    merged_.hosts.push_back(
        {.name = "", .slots = static_cast<std::int32_t>(pools_[pool].slots), .speed = pools_[pool].fastest});
  }
  std::vector<SetId> sets;
  std::vector<HostId> members;
  for (SetId set = 0; set < instance.sets.size(); ++set) {
    members.assign(pools_.of_set(set).begin(), pools_.of_set(set).end());
    std::ranges::sort(members);
    sets.push_back(merged_.sets.intern(members));
  }
  for (Job& job : merged_.jobs) {
    job.shape = pools_.of_set(job.eligible).size() == 1 ? 0 : job.shape;
    job.eligible = sets[job.eligible];
  }
}

void MergedHosts::merge(Timetable& timetable) const {
  for (Reservation& own : timetable.jobs) {
    for (const Part& part : std::exchange(own.parts, {})) {
      const auto same = std::ranges::find(own.parts, pools_.of_host(part.host), &Part::host);
      if (same == own.parts.end()) {
        own.parts.push_back({pools_.of_host(part.host), part.slots});
      } else {
        same->slots += part.slots;
      }
    }
  }
}

void MergedHosts::spread(Timetable& timetable) const {
  std::vector<std::int32_t> free(real_.hosts.size());
  std::ranges::transform(real_.hosts, free.begin(), &Host::slots);
  std::vector<std::vector<HostId>> open(pools_.size());
  for (PoolId pool = 0; pool < pools_.size(); ++pool) {
    open[pool].assign(pools_[pool].hosts.rbegin(), pools_[pool].hosts.rend());
  }
  using End = std::pair<double, JobId>;
  std::priority_queue<End, std::vector<End>, std::greater<>> ends;
  for (const JobId job : jobs_by_start(timetable)) {
    Reservation& own = timetable.jobs[job];
    for (; !ends.empty() && ends.top().first <= own.start; ends.pop()) {
      for (const Part& part : timetable.jobs[ends.top().second].parts) {
        if (std::exchange(free[part.host], free[part.host] + part.slots) == 0) {
          open[pools_.of_host(part.host)].push_back(part.host);
        }
      }
    }
    for (auto [pool, left] : std::exchange(own.parts, {})) {
      while (left > 0 && !open[pool].empty()) {
        const HostId host = open[pool].back();
        own.parts.push_back({host, std::min(left, free[host])});
        left -= own.parts.back().slots;
        free[host] -= own.parts.back().slots;
        open[pool].resize(open[pool].size() - (free[host] == 0 ? 1 : 0));
      }
    }
    ends.emplace(own.finish, job);
  }
}

}  // namespace slotsim::optimum
