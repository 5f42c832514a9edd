#include "results/recorded/recorded_room.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "model/fit.hpp"

namespace slotsim::results {
namespace {

constexpr JobId nobody = std::numeric_limits<JobId>::max();

// A number for each host, from 0, that it shares with those of its size that are in the same eligible sets.
std::vector<std::uint32_t> pool_numbers(const Instance& instance) {
  std::map<std::pair<std::int32_t, std::vector<Quantity>>, std::uint32_t> sizes;
  std::vector<std::uint32_t> pools;
  std::vector<std::size_t> members;
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    const std::span capacity = instance.capacity(host);
    const auto size = sizes.try_emplace({instance.hosts[host].slots, {capacity.begin(), capacity.end()}}, sizes.size());
    members.resize(sizes.size());
    ++members[pools.emplace_back(size.first->second)];
  }
  // Each set splits the pools that it covers in part.
  std::vector<std::size_t> inside(pools.size());
  std::vector<std::uint32_t> moves_to(pools.size());
  for (SetId set = 0; set < instance.sets.size(); ++set) {
    for (const HostId host : instance.sets[set]) {
      ++inside[pools[host]];
    }
    for (const HostId host : instance.sets[set]) {
      const std::uint32_t pool = pools[host];
      if (const std::size_t count = std::exchange(inside[pool], 0); count == members[pool]) {
        moves_to[pool] = pool;
      } else if (count > 0) {
        moves_to[pool] = static_cast<std::uint32_t>(members.size());
        members[pool] -= count;
        members.push_back(count);
      }
      pools[host] = moves_to[pool];
    }
  }
  return pools;
}

}  // namespace

RecordedRoom::RecordedRoom(const Instance& instance)
    : instance_(instance),
      pool_of_host_(pool_numbers(instance)),
      all_free_slots_(instance.total_slots()),
      free_(instance.capacities),
      last_taker_(instance.hosts.size(), nobody),
      starting_(nobody),
      list_of_job_(instance.jobs.size()) {
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    pools_.resize(std::max<std::size_t>(pools_.size(), pool_of_host_[host] + 1));
    Pool& pool = pools_[pool_of_host_[host]];
    pool.example = host;
    pool.free_slots += free_slots_.emplace_back(instance.hosts[host].slots);
    pool.hosts.emplace(free_slots_[host], host);
  }
  std::vector<std::size_t> sets_with(pools_.size());
  for (SetId set = 0; set < instance.sets.size(); ++set) {
    for (const HostId host : instance.sets[set]) {
      if (const std::uint32_t pool = pool_of_host_[host]; pools_[pool].example == host) {
        set_pools_.push_back(pool);
        ++sets_with[pool];
      }
    }
    set_starts_.push_back(set_pools_.size());
  }
  for (SetId set = 0; set < instance.sets.size(); ++set) {
    std::ranges::sort(std::span(set_pools_).subspan(set_starts_[set], set_starts_[set + 1] - set_starts_[set]), {},
                      [&](std::uint32_t pool) { return std::pair(sets_with[pool], pools_[pool].example); });
  }
}

bool RecordedRoom::could_hold(const Pool& pool, JobId job, std::int32_t slots) const {
  return pool.hosts.rbegin()->first >= slots &&
         slots_that_fit(instance_, job, slots, instance_.capacity(pool.example)) >= slots;
}

std::int32_t RecordedRoom::slots_for(JobId job, HostId host) const {
  const bool is_shut = instance_.shape(job).exclusive && free_slots_[host] < instance_.hosts[host].slots;
  if (free_slots_[host] <= 0 || is_shut || (job == starting_ && last_taker_[host] == job)) {
    return 0;
  }
  const std::size_t resources = instance_.resources.size();
  return slots_that_fit(instance_, job, static_cast<std::int32_t>(free_slots_[host]),
                        std::span(free_).subspan(host * resources, resources));
}

// A host with room for at least `slots` of the job's slots, and how many it has room for; or no_host.
std::pair<HostId, std::int32_t> RecordedRoom::fullest_with_room(JobId job, std::int32_t slots) const {
  std::pair<HostId, std::int32_t> found{no_host, 0};
  const auto find_among = [&](auto entry, const auto& end) {
    constexpr int most_tried = 64;
    for (int tried = 0; entry != end && entry->first >= slots && tried < most_tried; ++entry, ++tried) {
      if (const std::int32_t room = slots_for(job, entry->second); room >= slots) {
        found = {entry->second, room};
        return true;
      }
    }
    return false;
  };
  for (const std::uint32_t id : pools_of(job)) {
    const auto& hosts = pools_[id].hosts;
    // Where the fullest hosts all lack some other resource, the emptiest are the likeliest to have it.
    if (could_hold(pools_[id], job, slots) &&
        (find_among(hosts.lower_bound({slots, 0}), hosts.end()) || find_among(hosts.rbegin(), hosts.rend()))) {
      break;
    }
  }
  return found;
}

// Among the hosts that could hold a part of the job when empty, if there are any. The job must have an eligible host.
HostId RecordedRoom::emptiest(JobId job) const {
  const auto claim = [&](std::uint32_t id) {
    const Pool& pool = pools_[id];
    return std::pair(slots_that_fit(instance_, job, 1, instance_.capacity(pool.example)), pool.hosts.rbegin()->first);
  };
  return pools_[std::ranges::max(pools_of(job), {}, claim)].hosts.rbegin()->second;
}

void RecordedRoom::add_to_free(JobId job, Part part, int sign) {
  const bool takes_all = instance_.shape(job).exclusive;
  const std::int64_t slots = sign * std::max(part.slots, takes_all ? instance_.hosts[part.host].slots : 0);
  Pool& pool = pools_[pool_of_host_[part.host]];
  auto entry = pool.hosts.extract({free_slots_[part.host], part.host});
  entry.value().first = free_slots_[part.host] += slots;
  pool.hosts.insert(std::move(entry));
  pool.free_slots += slots;
  all_free_slots_ += slots;
  const std::size_t resources = instance_.resources.size();
  for (ResourceId id = 0; id < resources; ++id) {
    free_[part.host * resources + id] += sign * instance_.part_demand(job, id, part.slots);
  }
}

void RecordedRoom::take(JobId job, Part part, std::vector<Part>& parts) {
  add_to_free(job, parts.emplace_back(part), -1);
  last_taker_[part.host] = job;
}

void RecordedRoom::start(JobId job) {
  if (spare_lists_.empty()) {
    spare_lists_.push_back(static_cast<std::uint32_t>(part_lists_.size()));
    part_lists_.emplace_back();
  }
  std::vector<Part>& parts = part_lists_[list_of_job_[job] = spare_lists_.back()];
  spare_lists_.pop_back();
  const std::int32_t slots = instance_.jobs[job].slots;
  const std::int32_t nodes = instance_.shape(job).nodes;
  starting_ = nodes == any_nodes ? nobody : job;
  std::int32_t left = pools_of(job).empty() ? 0 : slots;
  for (std::int32_t part = 0; left > 0; ++part) {
    const std::int32_t least = nodes == any_nodes ? 1 : slots_of_part(slots, nodes, part);
    const auto [host, room] = fullest_with_room(job, least);
    if (host == no_host) {
      break;
    }
    take(job, {host, nodes == any_nodes ? std::min(room, left) : least}, parts);
    left -= parts.back().slots;
  }
  starting_ = nobody;
  while (left > 0) {
    const HostId host = emptiest(job);
    const std::int64_t free = free_slots_[host];
    take(job, {host, free > 0 && free < left ? static_cast<std::int32_t>(free) : left}, parts);
    left -= parts.back().slots;
  }
}

void RecordedRoom::end(JobId job) {
  std::vector<Part>& parts = part_lists_[spare_lists_.emplace_back(list_of_job_[job])];
  for (const Part part : parts) {
    add_to_free(job, part, 1);
  }
  parts.clear();
}

bool RecordedRoom::has_room_for(JobId job) const {
  const std::int32_t slots = instance_.jobs[job].slots;
  std::int64_t free = 0;
  for (const std::uint32_t id : pools_of(job)) {
    free += pools_[id].free_slots;
  }
  if (std::min(free, all_free_slots_) < slots) {
    return false;
  }
  const Shape shape = instance_.shape(job);
  if (shape.nodes == any_nodes && !shape.exclusive && shape.demands.empty()) {
    return true;
  }
  const std::int32_t least = shape.nodes == any_nodes ? 1 : slots / shape.nodes;
  Coverage coverage(slots, shape.nodes);
  for (const std::uint32_t id : pools_of(job)) {
    const auto& hosts = pools_[id].hosts;
    if (!could_hold(pools_[id], job, least)) {
      continue;
    }
    for (auto entry = hosts.rbegin(); entry != hosts.rend() && entry->first >= least; ++entry) {
      coverage.add(slots_for(job, entry->second));
      if (coverage.is_enough()) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace slotsim::results
