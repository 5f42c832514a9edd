// The sets of hosts that jobs may run on. Equal sets are stored once.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "model/basics.hpp"

namespace slotsim {

class EligibleSets {
 public:
  // `hosts` must be ascending, without repeats. Invalidates the spans handed out before.
  SetId intern(std::span<const HostId> hosts);

  // Starts to fetch the memory that `intern(hosts)` will read, for a caller that has other work to do first.
  void prefetch(std::span<const HostId> hosts) const;

  [[nodiscard]] std::span<const HostId> operator[](SetId set) const {
    return {members_.data() + starts_[set], members_.data() + starts_[set + 1]};
  }
  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::size_t stored_edges() const { return members_.size(); }

  // Makes room for this many sets in all.
  void reserve(std::size_t sets);
  // Frees the memory that only `intern` needs; a later `intern` takes it again.
  void drop_index() { index_ = std::vector<Entry>(); }

 private:
  struct Entry {
    std::uint32_t hash = 0;
    SetId set_plus_one = 0;
  };

  std::vector<HostId> members_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<Entry> index_;  // open addressing, at most two thirds full
};

}  // namespace slotsim
