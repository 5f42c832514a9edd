#include "policies/packing/cost_index.hpp"

#include <algorithm>
#include <functional>
#include <iterator>

#include "policies/packing/zones.hpp"

namespace slotsim::policies {

CostIndex::CostIndex(const std::vector<Room>& rooms, const PackingRule& rule)
    : rooms_(rooms), rule_(rule), partition_(rooms.size()), is_down_(rooms.size()) {
  std::map<Amounts, std::vector<HostId>> alike;
  Amounts capacities;
  for (HostId host = 0; host < rooms.size(); ++host) {
    capacities.clear();
    std::ranges::transform(rooms[host].stocks, std::back_inserter(capacities), &Room::Stock::capacity);
    alike[capacities].push_back(host);
  }
  for (const auto& kind : alike) {
    partition_.split_by(kind.second);
  }
  regroup();
}

void CostIndex::expect(const DemandMix& mix) {
  for (const SetId set : sets_in(mix.kinds())) {
    partition_.split_by(mix.sets()[set]);
  }
  regroup();
}

void CostIndex::regroup() {
  shelves_.clear();
  bytes_ = 0;
  groups_of_sets_.clear();
  groups_.assign(partition_.size(), {});
  links_.assign(rooms_.size(), {});
  for (auto host = static_cast<HostId>(rooms_.size()); host-- > 0;) {
    Group& group = groups_[group_of(host)];
    if (rooms_[host].is_empty() && !is_down_[host]) {
      group.spare.push_back(host);
    } else {
      move_to_front(group, host);
    }
  }
  std::ranges::for_each(groups_, [&](Group& group) { bring_in_spare(group); });
}

void CostIndex::move_to_front(Group& group, HostId host) {
  Link& link = links_[host];
  link.changed_at = ++clock_;
  if (group.latest == host) {
    return;
  }
  if (link.newer != no_host) {
    links_[link.newer].older = link.older;
  }
  if (link.older != no_host) {
    links_[link.older].newer = link.newer;
  }
  if (group.latest != no_host) {
    links_[group.latest].newer = host;
  }
  link.newer = no_host;
  link.older = group.latest;
  group.latest = host;
}

void CostIndex::bring_in_spare(Group& group) {
  group.first_empty = no_host;
  for (; group.first_empty == no_host && !group.spare.empty(); group.spare.pop_back()) {
    if (links_[group.spare.back()].changed_at == 0) {
      group.first_empty = group.spare.back();
      move_to_front(group, group.first_empty);
    }
  }
}

void CostIndex::changed(HostId host) {
  Group& group = groups_[group_of(host)];
  move_to_front(group, host);
  if (host == group.first_empty) {
    bring_in_spare(group);
  }
}

void CostIndex::set_up(HostId host, bool is_up) {
  is_down_[host] = !is_up;
  changed(host);
}

const std::vector<std::uint32_t>& CostIndex::groups_of(SetId set, std::span<const HostId> eligible) {
  if (const auto known = groups_of_sets_.find(set); known != groups_of_sets_.end()) {
    return known->second;
  }
  partition_.split_by(eligible);
  if (partition_.size() != groups_.size()) {
    regroup();
  }
  std::vector<std::uint32_t>& groups = groups_of_sets_[set];
  std::vector<bool> is_listed(groups_.size());
  for (const HostId host : eligible) {
    if (!is_listed[group_of(host)]) {
      is_listed[groups.emplace_back(group_of(host))] = true;
    }
  }
  return groups;
}

void CostIndex::push(Shelf& shelf, HostId host, HostCost cost) {
  auto lane = std::ranges::lower_bound(shelf.lanes, cost.lane, {}, &Lane::number);
  if (lane == shelf.lanes.end() || lane->number != cost.lane) {
    lane = shelf.lanes.insert(lane, {.number = cost.lane});
    bytes_ += 2 * sizeof(Lane);
  }
  std::vector<Entry>& heap = lane->heap;
  if (heap.size() >= lane->sweep_at) {
    std::erase_if(heap, [&](const Entry& entry) { return is_stale(entry); });
    std::make_heap(heap.begin(), heap.end(), std::greater<>());
    lane->sweep_at = static_cast<std::uint32_t>(2 * heap.size() + 8);
    const std::size_t room_before = heap.capacity();
    heap.reserve(lane->sweep_at);
    bytes_ += (heap.capacity() - room_before) * sizeof(Entry);
  }
  heap.push_back({cost.own, host, static_cast<std::uint32_t>(links_[host].changed_at)});
  std::push_heap(heap.begin(), heap.end(), std::greater<>());
}

void CostIndex::catch_up(Shelf& shelf, const Group& group, const Demand& demand) {
  for (HostId host = group.latest; host != no_host && links_[host].changed_at > shelf.read_at;
       host = links_[host].older) {
    if (rooms_[host].holds(demand.amounts) && !is_down_[host]) {
      push(shelf, host, rule_.host_cost(host, rooms_[host], demand));
    }
  }
  shelf.read_at = clock_;
}

// A stale entry on top is still a lower bound, so it is only cleared away if it would win.
void CostIndex::improve(HostChoice& best, Lane& lane, double surcharge) {
  for (std::vector<Entry>& heap = lane.heap; !heap.empty(); heap.pop_back()) {
    const HostChoice top{heap.front().cost + surcharge, heap.front().cost, heap.front().host};
    if (!(top < best)) {
      return;
    }
    if (!is_stale(heap.front())) {
      best = top;
      return;
    }
    std::pop_heap(heap.begin(), heap.end(), std::greater<>());
  }
}

HostId CostIndex::cheapest(const Demand& demand, SetId set, std::span<const HostId> eligible) {
  constexpr std::size_t most_bytes = 64 << 20;
  const std::vector<std::uint32_t>& groups = groups_of(set, eligible);
  if (bytes_ > most_bytes) {
    shelves_.clear();
    bytes_ = 0;
  }
  const auto [shelves, is_new] = shelves_.try_emplace(demand.amounts, groups_.size());
  bytes_ += is_new ? (groups_.size() + 4) * sizeof(Shelf) : 0;
  HostChoice best;
  for (const std::uint32_t number : groups) {
    Shelf& shelf = shelves->second[number];
    catch_up(shelf, groups_[number], demand);
    const double zone_cost = shelf.lanes.empty() ? 0 : rule_.zone_cost(groups_[number].latest, demand);
    for (Lane& lane : shelf.lanes) {
      if (!lane.heap.empty()) {
        improve(best, lane, rule_.lane_cost(lane.number) + zone_cost);
      }
    }
  }
  return best.host;
}

}  // namespace slotsim::policies
