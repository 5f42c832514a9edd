// Finds the cheapest host for a job without looking at every host.
//
// Hosts are in groups of equal capacities and equal eligibility. For each distinct demand and group, heaps hold the
// hosts' own costs. They are brought up to date only when that demand comes again, from the hosts that have changed
// since. So a job takes time in step with the number of distinct demands and groups, whatever the number of hosts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "model/refinement.hpp"
#include "policies/packing/packing_rule.hpp"

namespace slotsim::policies {

class CostIndex {
 public:
  // Both must outlive it.
  CostIndex(const std::vector<Room>& rooms, const PackingRule& rule);

  // The rule has a new mix.
  void expect(const DemandMix& mix);
  void changed(HostId host);
  void set_up(HostId host, bool is_up);

  // Empty hosts of one group cost the same.
  [[nodiscard]] std::uint32_t group_of(HostId host) const { return partition_.part_of_host()[host]; }
  // For a demand that is not exclusive. `set` is the engine's number for `eligible`.
  [[nodiscard]] HostId cheapest(const Demand& demand, SetId set, std::span<const HostId> eligible);

 private:
  // A host's place in its group's list, which has the latest change first. Most empty hosts are in no list.
  struct Link {
    std::uint64_t changed_at = 0;  // 0 if it is in no list
    HostId newer = no_host;
    HostId older = no_host;
  };
  struct Group {
    HostId latest = no_host;
    HostId first_empty = no_host;  // is in the list, and stands for those in `spare`
    std::vector<HostId> spare{};   // descending
  };
  struct Entry {
    double cost;
    HostId host;
    std::uint32_t changed_at;  // the low bits; the entry is stale once they differ from the host's

    bool operator>(const Entry& other) const { return cost > other.cost || (cost == other.cost && host > other.host); }
  };
  struct Lane {
    std::uint32_t number = 0;
    std::uint32_t sweep_at = 0;  // the size at which stale entries are cleared out
    std::vector<Entry> heap{};
  };
  // Of one demand on one group.
  struct Shelf {
    std::uint64_t read_at = 0;
    std::vector<Lane> lanes{};  // by number
  };

  void regroup();
  void move_to_front(Group& group, HostId host);
  void bring_in_spare(Group& group);
  [[nodiscard]] const std::vector<std::uint32_t>& groups_of(SetId set, std::span<const HostId> eligible);
  [[nodiscard]] bool is_stale(const Entry& entry) const {
    return entry.changed_at != static_cast<std::uint32_t>(links_[entry.host].changed_at);
  }
  void catch_up(Shelf& shelf, const Group& group, const Demand& demand);
  void push(Shelf& shelf, HostId host, HostCost cost);
  void improve(HostChoice& best, Lane& lane, double surcharge);

  const std::vector<Room>& rooms_;
  const PackingRule& rule_;
  Refinement partition_;
  std::vector<Group> groups_;
  std::vector<Link> links_;
  std::vector<bool> is_down_;
  std::uint64_t clock_ = 0;
  std::unordered_map<SetId, std::vector<std::uint32_t>> groups_of_sets_;
  std::map<Amounts, std::vector<Shelf>> shelves_;
  std::size_t bytes_ = 0;  // of the shelves, roughly
};

}  // namespace slotsim::policies
