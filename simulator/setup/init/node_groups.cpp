#include "setup/init/node_groups.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "input/slurm/node_list.hpp"
#include "model/limits.hpp"

namespace slotsim::setup {
namespace {

// Each host's kind, numbered from 0 in the order of their first hosts.
std::vector<std::size_t> kinds_of_hosts(const std::vector<Host>& hosts) {
  using Traits = std::tuple<const std::int32_t&, const std::int32_t&, const double&, const double&,
                            const std::vector<double>&, const Labels&>;
  std::map<Traits, std::size_t> known;
  std::vector<std::size_t> kinds;
  kinds.reserve(hosts.size());
  for (const Host& host : hosts) {
    const Traits traits(host.slots, host.cores, host.weight, host.speed, host.resources, host.labels);
    kinds.push_back(known.try_emplace(traits, known.size()).first->second);
  }
  return kinds;
}

// Nodes of one make often report a few MiB more or less.
bool round_memory(std::vector<Host>& hosts, std::size_t memory) {
  std::map<double, double, std::greater<>> rounded;
  for (const Host& host : hosts) {
    rounded[host.resources[memory]] = 0;
  }
  double top = rounded.begin()->first;
  bool changes = false;
  for (auto& [own, shared] : rounded) {
    shared = top = own < 0.99 * top ? own : top;
    changes = changes || shared != own;
  }
  for (Host& host : hosts) {
    host.resources[memory] = rounded[host.resources[memory]];
  }
  return changes;
}

// "gpu" for gpu01 and gpu-01.
std::string stem_of_node(const std::string& node) {
  const std::size_t last_letter = node.find_last_not_of("0123456789-_.");
  return last_letter == std::string::npos ? "node" : node.substr(0, last_letter + 1);
}

// However many hosts a what-if gives each group.
bool hosts_sort_by_group(const std::vector<NodeGroup>& groups) {
  return std::ranges::adjacent_find(groups, [](const NodeGroup& one, const NodeGroup& next) {
           return !input::is_node_before(fmt::format("{}-{}", one.name, limits::hosts), next.name + "-0");
         }) == groups.end();
}

// The shortest names that keep the order.
void name_groups(std::vector<NodeGroup>& groups) {
  std::map<std::string, int> uses;
  for (const NodeGroup& group : groups) {
    ++uses[stem_of_node(group.nodes.front())];
  }
  for (const bool tries_stems : {true, false}) {
    for (NodeGroup& group : groups) {
      const std::string stem = stem_of_node(group.nodes.front());
      group.name = tries_stems && uses[stem] == 1 ? stem : group.nodes.front();
    }
    if (hosts_sort_by_group(groups)) {
      return;
    }
  }
  for (std::size_t index = 0; index < groups.size(); ++index) {
    groups[index].name = fmt::format("g{}-{}", index + 1, stem_of_node(groups[index].nodes.front()));
  }
}

std::string labels_yaml(const Labels& labels) {
  std::map<std::string, std::vector<std::string>> values;
  for (const auto& [key, value] : labels) {
    values[key].push_back(value);
  }
  YamlEntries entries;
  for (const auto& [key, list] : values) {
    entries.emplace_back(key, list.size() == 1 ? yaml_name(list.front()) : yaml_list(list));
  }
  return yaml_map(entries);
}

YamlEntries group_entries(const NodeGroup& group, const std::vector<Resource>& resources) {
  const Host& host = group.pattern;
  YamlEntries entries{{"name", yaml_name(group.name)},
                      {"count", std::to_string(group.nodes.size())},
                      {"slots", std::to_string(host.slots)}};
  const auto add_unless = [&](const char* key, double value, double usual) {
    if (value != usual) {
      entries.emplace_back(key, fmt::format("{}", value));
    }
  };
  add_unless("cores", host.cores, host.slots);
  add_unless("weight", host.weight, 1);
  add_unless("speed", host.speed, 1);
  YamlEntries amounts;
  for (std::size_t id = 0; id < host.resources.size(); ++id) {
    if (const double has = host.resources[id]; has > 0) {
      amounts.emplace_back(resources[id].name,
                           resources[id].name == "memory" ? yaml_bytes(has) : fmt::format("{}", has));
    }
  }
  if (!amounts.empty()) {
    entries.emplace_back("resources", yaml_map(amounts));
  }
  if (!host.labels.empty()) {
    entries.emplace_back("labels", labels_yaml(host.labels));
  }
  return entries;
}

}  // namespace

NodeGroups group_nodes(std::vector<Host> hosts, const std::vector<Resource>& resources) {
  constexpr std::size_t many_kinds = 24;
  constexpr std::size_t most_extra_runs = 8;
  std::ranges::sort(hosts, input::is_node_before, &Host::name);
  for (Host& host : hosts) {
    host.resources.resize(resources.size());
  }
  NodeGroups grouped;
  std::vector<std::size_t> kinds = kinds_of_hosts(hosts);
  const auto memory = std::ranges::find(resources, "memory", &Resource::name);
  if (std::ranges::max(kinds) >= many_kinds && memory != resources.end()) {
    grouped.rounds_memory = round_memory(hosts, memory - resources.begin());
    kinds = kinds_of_hosts(hosts);
  }
  std::vector<std::size_t> runs{0};
  for (std::size_t host = 1; host < hosts.size(); ++host) {
    runs.push_back(runs.back() + (kinds[host] == kinds[host - 1] ? 0 : 1));
  }
  grouped.keeps_order = runs.back() <= std::ranges::max(kinds) + most_extra_runs;
  const std::vector<std::size_t>& group_of = grouped.keeps_order ? runs : kinds;
  for (std::size_t host = 0; host < hosts.size(); ++host) {
    if (group_of[host] == grouped.groups.size()) {
      grouped.groups.push_back({.pattern = hosts[host]});
    }
    grouped.groups[group_of[host]].nodes.push_back(std::move(hosts[host].name));
  }
  name_groups(grouped.groups);
  return grouped;
}

void write_groups(const NodeGroups& grouped, const std::vector<Resource>& resources, Draft& draft) {
  constexpr std::size_t longest_list = 60;
  if (!grouped.keeps_order) {
    draft.comment("The kinds take turns in the order of the nodes' names. Here each kind stands together.", 2);
  }
  if (grouped.rounds_memory) {
    draft.comment("Nodes whose memory differs by less than 1% count as alike, with the most of it.", 2);
  }
  for (const NodeGroup& group : grouped.groups) {
    const std::string list = input::node_list_text(group.nodes);
    draft.line("  - " + yaml_map(group_entries(group, resources)),
               list.size() <= longest_list ? list : group.nodes.front() + " ... " + group.nodes.back());
  }
}

}  // namespace slotsim::setup
