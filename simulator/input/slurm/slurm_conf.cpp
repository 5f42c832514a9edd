#include "input/slurm/slurm_conf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "input/hosts/node_cpus.hpp"
#include "input/hosts/slurm_hosts.hpp"
#include "input/slurm/node_list.hpp"
#include "input/slurm/slurm_settings.hpp"
#include "input/text/words.hpp"

namespace slotsim::input {
namespace {

void keep_used_keys(SlurmLine& line) {
  static const std::map<std::string, std::string> synonyms{{"features", "feature"}, {"shared", "oversubscribe"}};
  static const std::set<std::string> used{"boards",
                                          "corespeccount",
                                          "corespersocket",
                                          "cpus",
                                          "cpuspeclist",
                                          "feature",
                                          "gres",
                                          "maxcpuspernode",
                                          "maxcpuspersocket",
                                          "memspeclimit",
                                          "nodes",
                                          "oversubscribe",
                                          "procs",
                                          "realmemory",
                                          "sockets",
                                          "socketsperboard",
                                          "state",
                                          "threadspercore",
                                          "weight",
                                          "priority",
                                          "priorityjobfactor",
                                          "prioritytier",
                                          "qos",
                                          "lln",
                                          "exclusiveuser",
                                          "tresbillingweights"};
  std::map<std::string, std::string> values;
  for (auto& [key, value] : line.values) {
    const auto synonym = synonyms.find(key);
    if (const std::string& name = synonym == synonyms.end() ? key : synonym->second; used.contains(name)) {
      values[name] = std::move(value);
    }
  }
  line.values = std::move(values);
}

class ConfReader {
 public:
  explicit ConfReader(TextReader& reader) : reader_(reader) {}

  void add(SlurmLine line) {
    if (line.kind == "preemptmode") {
      gang_scheduling_ = lower_case(line.name).find("gang") != std::string::npos;
      return;
    }
    if (line.kind == "returntoservice") {
      down_nodes_return_ = line.name == "2";
      return;
    }
    keep_used_keys(line);
    std::map<std::string, std::string>& defaults = defaults_[line.kind];
    line.values.insert(defaults.begin(), defaults.end());
    for (const auto& [key, value] : line.values) {
      cluster_.spend(std::ssize(value) / 8, line.place);  // a default is copied to every line after it
    }
    if (line.kind == "downnodes") {
      line.values.try_emplace("state", "DOWN");
      state_lines_.push_back(std::move(line));
    } else if (line.kind == "nodeset") {
      node_sets_[line.name] = line;
    } else if (lower_case(line.name) == "default") {
      defaults = line.values;
    } else if (line.kind == "nodename") {
      add_nodes(line);
    } else if (cluster_.has_partition(line.name)) {
      reader_.warn(line.place, "the partition " + shown(line.name) + " is defined again, and this line is ignored");
    } else {
      cluster_.partition_named(line.name, line.place);
      partition_lines_.push_back(std::move(line));
    }
  }

  // Nodes, node sets and the cluster's settings may come after the lines that they bear on.
  SlurmCluster finish(bool skips_unknown_nodes) && {
    skips_unknown_nodes_ = skips_unknown_nodes;
    for (const SlurmLine& line : state_lines_) {
      apply_state(line);
    }
    for (const SlurmLine& line : partition_lines_) {
      Partition& partition = cluster_.partition_named(line.name, line.place);
      read_partition_limits(line, gang_scheduling_, partition);
      partition.settings = line;
      for_each_node(line, [&](std::uint32_t node) { partition.nodes.push_back(node); });
    }
    return std::move(cluster_);
  }

 private:
  void add_nodes(const SlurmLine& line) {
    NodeKind kind{.place = line.place,
                  .gres = line.value("gres"),
                  .features = line.value("feature"),
                  .weight = line.value("weight")};
    read_configured_cpus(line, kind, reader_);
    read_node_memory(line, kind);
    const std::uint32_t own_kind = cluster_.add_kind(std::move(kind));
    bool repeats = false;
    for_each_node_name(line.name, line.place, [&](const std::string& name) {
      const std::size_t known = cluster_.nodes.size();
      if (cluster_.node_named(name, own_kind, line.place) < known && !std::exchange(repeats, true)) {
        reader_.warn(line.place, "the node " + shown(name) + " is defined again; its first definition counts");
      }
    });
    if (line.values.contains("state")) {
      state_lines_.push_back(line);
    }
  }

  void apply_state(const SlurmLine& line) {
    const std::string state = lower_case(line.value("state"));
    const bool stays_down = state == "down" && !down_nodes_return_;
    if (!stays_down && state != "future" && !state.starts_with("drain") && !state.starts_with("fail")) {
      return;
    }
    reader_.warn(line.place,
                 fmt::format("the nodes {} have State={} and add no slots", shown(line.name), line.value("state")));
    for_each_node_name(line.name, line.place, [&](const std::string& name) {
      cluster_.spend(1, line.place);
      const std::optional<std::uint32_t> node = cluster_.find_node(name);
      if (node && (line.kind == "downnodes" || is_defined_by(line, *node))) {
        cluster_.nodes[*node].takes_jobs = false;
      }
    });
  }

  [[nodiscard]] bool is_defined_by(const SlurmLine& line, std::uint32_t node) const {
    const Place& place = cluster_.kinds[cluster_.nodes[node].kind].place;
    return place.line == line.place.line && place.file == line.place.file;
  }

  void for_each_with_feature(const std::string& feature, const Place& place,
                             const std::function<void(std::uint32_t)>& visit) {
    cluster_.spend(std::ssize(cluster_.nodes), place);
    std::optional<std::uint32_t> last_kind;
    bool has_it = false;
    for (std::uint32_t node = 0; node < cluster_.nodes.size(); ++node) {
      if (const std::uint32_t kind = cluster_.nodes[node].kind; std::exchange(last_kind, kind) != kind) {
        has_it = feature.empty() || std::ranges::count(slurm_items(cluster_.kinds[kind].features), feature) > 0;
      }
      if (has_it) {
        visit(node);
      }
    }
  }

  // The nodes that a partition or a node set names, some perhaps twice.
  void for_each_node(const SlurmLine& line, const std::function<void(std::uint32_t)>& visit) {
    if (line.kind == "nodeset" && !line.value("feature").empty()) {
      for_each_with_feature(line.value("feature"), line.place, visit);
    }
    for_each_node_name(line.value("nodes"), line.place, [&](const std::string& name) {
      cluster_.spend(1, line.place);
      if (const std::optional<std::uint32_t> node = cluster_.find_node(name)) {
        visit(*node);
      } else if (const auto set = node_sets_.find(name); set != node_sets_.end() && line.kind != "nodeset") {
        for_each_node(set->second, visit);
      } else if (lower_case(name) == "all") {
        for_each_with_feature("", line.place, visit);
      } else if (!skips_unknown_nodes_) {
        throw InputError(line.place, "no NodeName line defines the node " + shown(name) +
                                         "; if an included file does, copy it beside this one");
      }
    });
  }

  TextReader& reader_;
  SlurmCluster cluster_;
  std::map<std::string, std::map<std::string, std::string>> defaults_;  // by the kind of line
  std::map<std::string, SlurmLine> node_sets_;
  std::vector<SlurmLine> partition_lines_;
  std::vector<SlurmLine> state_lines_;
  bool skips_unknown_nodes_ = false;
  bool gang_scheduling_ = false;
  bool down_nodes_return_ = false;  // as soon as they register
};

}  // namespace

SlurmCluster read_conf_cluster(TextReader& reader, const std::string& encoding, bool other_file_has_nodes) {
  ConfReader conf(reader);
  const SlurmIncludes included = read_slurm_lines(reader, encoding, [&](SlurmLine line) { conf.add(std::move(line)); });
  return std::move(conf).finish(other_file_has_nodes && included.some_are_missing);
}

HostFile read_slurm_conf(TextReader& reader, const HostFileOptions& options) {
  check_slurm_options(options);
  SlurmCluster cluster = read_conf_cluster(reader, options.text.encoding);
  if (options.multi_host ? cluster.nodes.empty() : cluster.partitions.empty()) {
    throw InputError(
        {options.file},
        fmt::format("there is no {} line, and each {} becomes a host; if an included file has them, copy "
                    "it beside this one",
                    options.multi_host ? "NodeName" : "PartitionName", options.multi_host ? "node" : "partition"));
  }
  return slurm_hosts(std::move(cluster), options.multi_host ? HostUnit::node : HostUnit::partition, options, reader);
}

}  // namespace slotsim::input
