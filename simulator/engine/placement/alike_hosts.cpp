#include "engine/placement/alike_hosts.hpp"

#include <algorithm>
#include <map>
#include <ranges>
#include <tuple>
#include <utility>

#include "model/refinement.hpp"

namespace slotsim::engine {
namespace {

bool has_wide_sets(const Instance& instance) {
  constexpr std::size_t least_mean_size = 12;
  const auto is_narrow = [&](SetId set) { return instance.sets[set].size() < least_mean_size; };
  if (std::ranges::all_of(std::views::iota(SetId{0}, static_cast<SetId>(instance.sets.size())), is_narrow)) {
    return false;
  }
  return instance.total_edges() >= least_mean_size * instance.jobs.size();
}

// Either host may be no_host, to only insert or only erase.
void replace_in_order(std::vector<HostId>& hosts, HostId leaving, HostId coming) {
  if (leaving == no_host) {
    hosts.push_back(no_host);
  }
  auto at = static_cast<std::size_t>(std::ranges::find(hosts, leaving) - hosts.begin());
  for (; at > 0 && hosts[at - 1] > coming; --at) {
    hosts[at] = hosts[at - 1];
  }
  for (; at + 1 < hosts.size() && hosts[at + 1] < coming; ++at) {
    hosts[at] = hosts[at + 1];
  }
  hosts[at] = coming;
  if (coming == no_host) {
    hosts.pop_back();
  }
}

}  // namespace

Partition::Partition(std::vector<std::uint32_t> part_of_host, const EligibleSets& sets)
    : part_of_host_(std::move(part_of_host)) {
  std::vector<HostId> first_host;
  for (HostId host = 0; host < part_of_host_.size(); ++host) {
    first_host.resize(std::max<std::size_t>(first_host.size(), part_of(host) + 1), no_host);
    first_host[part_of(host)] = std::min(first_host[part_of(host)], host);
  }
  size_ = first_host.size();
  for (SetId set = 0; set < sets.size(); ++set) {
    for (const HostId host : sets[set]) {
      if (first_host[part_of(host)] == host) {
        parts_.push_back(part_of(host));
      }
    }
    starts_.push_back(static_cast<std::uint32_t>(parts_.size()));
  }
}

std::optional<Partition> by_membership(const Instance& instance) {
  if (!has_wide_sets(instance)) {
    return std::nullopt;
  }
  Refinement refinement(instance.hosts.size());
  for (SetId set = 0; set < instance.sets.size(); ++set) {
    refinement.split_by(instance.sets[set]);
    if (2 * refinement.size() > instance.hosts.size()) {
      return std::nullopt;
    }
  }
  return Partition(refinement.part_of_host(), instance.sets);
}

Partition by_kind(const Instance& instance, const Partition& membership) {
  std::map<std::tuple<std::uint32_t, std::int32_t, double, double>, std::uint32_t> kinds;
  std::vector<std::uint32_t> kind_of_host;
  kind_of_host.reserve(instance.hosts.size());
  for (HostId id = 0; id < instance.hosts.size(); ++id) {
    const Host& host = instance.hosts[id];
    const std::tuple figures(membership.part_of(id), host.slots, host.weight, host.speed);
    kind_of_host.push_back(kinds.try_emplace(figures, static_cast<std::uint32_t>(kinds.size())).first->second);
  }
  return {std::move(kind_of_host), instance.sets};
}

AlikeHosts::AlikeHosts(Partition kinds, std::size_t hosts)
    : partition_(std::move(kinds)), kinds_(partition_.size()), place_in_heap_(hosts) {}

void AlikeHosts::add(HostId host, std::int32_t load) {
  Kind& kind = kinds_[partition_.part_of(host)];
  auto level = std::ranges::lower_bound(kind.levels, load, {}, &Level::load);
  if (level == kind.levels.end() || level->load != load) {
    if (unused_heaps_.empty()) {
      unused_heaps_.push_back(static_cast<std::uint32_t>(heaps_.size()));
      heaps_.emplace_back();
    }
    level = kind.levels.insert(level, {load, unused_heaps_.back()});
    unused_heaps_.pop_back();
  }
  Heap& heap = heaps_[level->heap];
  const HostId first = heap.empty() ? no_host : heap.front();
  heap.push_back(host);
  settle(heap, heap.size() - 1, host);
  if (host < first) {
    replace_in_order(kind.firsts, first, host);
  }
}

void AlikeHosts::remove(HostId host, std::int32_t load) {
  Kind& kind = kinds_[partition_.part_of(host)];
  const auto level = std::ranges::lower_bound(kind.levels, load, {}, &Level::load);
  Heap& heap = heaps_[level->heap];
  const std::size_t at = place_in_heap_[host];
  const HostId last = heap.back();
  heap.pop_back();
  if (at < heap.size()) {
    settle(heap, at, last);
  }
  if (at == 0) {
    replace_in_order(kind.firsts, host, heap.empty() ? no_host : heap.front());
  }
  if (heap.empty()) {
    unused_heaps_.push_back(level->heap);
    kind.levels.erase(level);
  }
}

// Puts `host` into the gap at `at`, and moves it up or down to its place.
void AlikeHosts::settle(Heap& heap, std::size_t at, HostId host) {
  const auto fill_gap_from = [&](std::size_t from) {
    heap[at] = heap[from];
    place_in_heap_[heap[at]] = static_cast<std::uint32_t>(at);
    at = from;
  };
  while (at > 0 && host < heap[(at - 1) / 2]) {
    fill_gap_from((at - 1) / 2);
  }
  for (std::size_t child = 2 * at + 1; child < heap.size(); child = 2 * at + 1) {
    child += static_cast<std::size_t>(heap[std::min(child + 1, heap.size() - 1)] < heap[child]);
    if (host < heap[child]) {
      break;
    }
    fill_gap_from(child);
  }
  heap[at] = host;
  place_in_heap_[host] = static_cast<std::uint32_t>(at);
}

}  // namespace slotsim::engine
