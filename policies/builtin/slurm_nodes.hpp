// How Slurm's select/cons_tres picks a job's nodes: from as few runs of neighbours as it can, and the tightest of
// those.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace slotsim::policies {

// For each name its position in Slurm's order, where n9 comes before n10.
[[nodiscard]] std::vector<std::uint32_t> positions_by_name(const std::vector<std::string>& names);

struct FittingNode {
  std::uint32_t position;
  std::int32_t free;   // slots; the same on every node for a job with devices
  std::int32_t gives;  // toward the need: 1 where that is a number of nodes, and otherwise slots
};

class NodeChooser {
 public:
  // `nodes` are in the order of their positions. Appends those chosen, which are all if they do not meet the need.
  void choose(std::span<const FittingNode> nodes, std::int64_t need, std::vector<std::uint32_t>& positions);

 private:
  struct Run {
    std::uint32_t first;
    std::uint32_t size;
    std::int64_t free;
    std::int64_t gives;
  };

  std::vector<Run> runs_;
};

}  // namespace slotsim::policies
