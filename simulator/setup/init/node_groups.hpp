// From single nodes to host groups, whose counts a what-if can vary.
#pragma once

#include <string>
#include <vector>

#include "model/host.hpp"
#include "model/resources.hpp"
#include "setup/init/draft.hpp"

namespace slotsim::setup {

struct NodeGroup {
  std::string name{};
  Host pattern{};
  std::vector<std::string> nodes{};
};

struct NodeGroups {
  std::vector<NodeGroup> groups{};  // by their first nodes, and so named that their hosts sort in this order
  bool keeps_order = true;          // of all the nodes: each group is a run of neighbours
  bool rounds_memory = false;       // up to the most of the nodes that are within 1%
};

// A group for each kind of node. Where a few kinds take turns in the order of the names, one for each run.
[[nodiscard]] NodeGroups group_nodes(std::vector<Host> hosts, const std::vector<Resource>& resources);

void write_groups(const NodeGroups& grouped, const std::vector<Resource>& resources, Draft& draft);

}  // namespace slotsim::setup
