// Whether a number of CPUs can be all those of so many nodes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace slotsim::input {

class WholeNodes {
 public:
  // The CPUs of each kind of node.
  explicit WholeNodes(std::vector<std::int64_t> sizes) : sizes_(std::move(sizes)) { std::ranges::sort(sizes_); }

  // There must be a size.
  [[nodiscard]] bool add_up_to(std::int64_t cpus, std::int64_t nodes) {
    constexpr std::int64_t largest_table = 1 << 20;  // nearly every sum beyond it can be made
    if (cpus / nodes < sizes_.front() || (cpus - 1) / nodes >= sizes_.back()) {
      return false;
    }
    const std::int64_t surplus = cpus - nodes * sizes_.front();
    while (std::ssize(fewest_larger_nodes_) <= std::min(surplus, largest_table)) {
      std::int32_t fewest = impossible;
      for (const std::int64_t size : sizes_) {
        if (const std::int64_t rest = std::ssize(fewest_larger_nodes_) - (size - sizes_.front());
            rest >= 0 && size > sizes_.front()) {
          fewest = std::min(fewest, fewest_larger_nodes_[rest] + 1);
        }
      }
      fewest_larger_nodes_.push_back(fewest);
    }
    return surplus > largest_table || fewest_larger_nodes_[surplus] <= std::min<std::int64_t>(nodes, impossible - 1);
  }

 private:
  static constexpr std::int32_t impossible = std::numeric_limits<std::int32_t>::max() - 1;

  std::vector<std::int64_t> sizes_;
  std::vector<std::int32_t> fewest_larger_nodes_{0};  // for each number of CPUs beyond those of the smallest nodes
};

}  // namespace slotsim::input
