#include "setup/init/node_groups.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <set>

#include "input/slurm/node_list.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::setup {
namespace {

// "name:count ...", for nodes given as a list and their CPUs.
std::string groups_of_lists(const std::vector<std::pair<std::string, std::int32_t>>& lists) {
  std::vector<Host> hosts;
  for (const auto& list : lists) {
    input::for_each_node_name(list.first, {},
                              [&](const std::string& name) { hosts.push_back({.name = name, .slots = list.second}); });
  }
  std::string text;
  for (const NodeGroup& group : group_nodes(hosts, {}).groups) {
    text += fmt::format("{}:{} ", group.name, group.nodes.size());
  }
  return text;
}

TEST_CASE("a kind of node is a group, named after its nodes") {
  CHECK(groups_of_lists({{"gpu[1-2]", 8}, {"cpu-[01-12]", 4}}) == "cpu:12 gpu:2 ");
  CHECK(groups_of_lists({{"n[10-20]", 8}, {"n[1-9]", 4}}) == "n1:9 n10:11 ");
  CHECK(groups_of_lists({{"n[1-4,6-9]", 4}, {"n5", 8}}) == "n1:4 n5:1 n6:4 ");
  CHECK(groups_of_lists({{"r[1-20]n[1-3]", 4}, {"r[1-20]n4", 8}}) == "r1n1:60 r1n4:20 ");
}

TEST_CASE("the groups' hosts sort as the nodes do, whatever the nodes are called") {
  const std::vector<std::string> pieces{"n", "N", "a", "-", "_", ".", "0", "1", "2", "10", "007"};
  std::mt19937 random(16);
  for (int trial = 0; trial < 500; ++trial) {
    std::set<std::string> names;
    while (names.size() < 9) {
      std::string name;
      for (auto length = 1 + random() % 4; length > 0; --length) {
        name += pieces[random() % pieces.size()];
      }
      names.insert(name);
    }
    std::vector<Host> nodes;
    nodes.reserve(names.size());
    for (const std::string& name : names) {
      nodes.push_back({.name = name, .slots = static_cast<std::int32_t>(1 + random() % 3)});
    }
    std::vector<Host> hosts;
    for (const NodeGroup& group : group_nodes(nodes, {}).groups) {
      for (std::size_t number = 0; number < group.nodes.size(); ++number) {
        hosts.push_back({.name = fmt::format("{}-{}", group.name, number), .slots = group.pattern.slots});
      }
    }
    std::ranges::sort(nodes, input::is_node_before, &Host::name);
    std::ranges::sort(hosts, input::is_node_before, &Host::name);
    REQUIRE(std::ranges::equal(nodes, hosts, {}, &Host::slots, &Host::slots));
  }
}

TEST_CASE("many nodes that differ by a few MiB are one kind") {
  std::vector<Host> nodes;
  nodes.reserve(60);
  for (int node = 0; node < 60; ++node) {
    nodes.push_back(
        {.name = fmt::format("n{}", node), .slots = 4, .resources = {(node < 50 ? 190000.0 : 380000.0) + node}});
  }
  const NodeGroups grouped = group_nodes(nodes, {{"memory"}});
  REQUIRE(grouped.groups.size() == 2);
  CHECK(grouped.rounds_memory);
  CHECK(grouped.groups[0].pattern.resources == std::vector<double>{190049});
}

TEST_CASE("a list of nodes is written as Slurm writes it") {
  CHECK(input::node_list_text({"c01", "c02", "c03", "c07", "g9", "g10", "head"}) == "c[01-03,07],g[9-10],head");
}

}  // namespace
}  // namespace slotsim::setup
