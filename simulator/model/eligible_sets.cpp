#include "model/eligible_sets.hpp"

#include <algorithm>
#include <bit>

#include "model/random.hpp"

namespace slotsim {
namespace {

std::uint32_t hash_of(std::span<const HostId> hosts) {
  std::uint64_t hash = hosts.size();
  for (const HostId host : hosts) {
    hash = (hash ^ host) * 0x9E3779B97F4A7C15ULL + (hash >> 29U);
  }
  return static_cast<std::uint32_t>(Random(hash)());
}

}  // namespace

void EligibleSets::reserve(std::size_t sets) {
  sets = std::max(sets, size());
  if (3 * sets < 2 * index_.size()) {
    return;
  }
  index_.assign(std::bit_ceil(sets + sets / 2 + 16), Entry{});
  const std::size_t mask = index_.size() - 1;
  for (SetId set = 0; set < size(); ++set) {
    const std::uint32_t hash = hash_of((*this)[set]);
    std::size_t at = hash & mask;
    while (index_[at].set_plus_one != 0) {
      at = (at + 1) & mask;
    }
    index_[at] = {hash, set + 1};
  }
}

void EligibleSets::prefetch(std::span<const HostId> hosts) const {
  if (!index_.empty()) {
    __builtin_prefetch(&index_[hash_of(hosts) & (index_.size() - 1)]);
  }
}

SetId EligibleSets::intern(std::span<const HostId> hosts) {
  reserve(size() + 1);
  const std::uint32_t hash = hash_of(hosts);
  const std::size_t mask = index_.size() - 1;
  std::size_t at = hash & mask;
  for (; index_[at].set_plus_one != 0; at = (at + 1) & mask) {
    const SetId known = index_[at].set_plus_one - 1;
    if (index_[at].hash == hash && std::ranges::equal((*this)[known], hosts)) {
      return known;
    }
  }
  members_.insert(members_.end(), hosts.begin(), hosts.end());
  starts_.push_back(static_cast<std::uint32_t>(members_.size()));
  index_[at] = {hash, static_cast<SetId>(size())};
  return static_cast<SetId>(size() - 1);
}

}  // namespace slotsim
