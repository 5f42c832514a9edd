#include "input/hosts/slurm_hosts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "input/table/table.hpp"
#include "input/text/words.hpp"
#include "model/limits.hpp"

namespace slotsim::input {
namespace {

using Partitions = std::vector<const Partition*>;

// An item is name[:type][:no_consume][:count], and scontrol may add "(S:0,1)".
double gres_amount(const NodeKind& kind, const std::string& name) {
  if (!kind.gres_fault.empty()) {
    throw InputError(kind.place, kind.gres_fault);
  }
  double amount = 0;
  std::vector<std::string_view> parts;
  for (const std::string_view item : slurm_items(kind.gres)) {
    split(item.substr(0, item.find('(')), ":", parts);
    std::erase(parts, "no_consume");
    if (parts.empty() || lower_case(parts.front()) != name) {
      continue;
    }
    const std::optional<double> count = suffixed_number(parts.back());
    if (count ? *count != std::floor(*count) : parts.size() > 2 || parts.back().empty()) {
      throw InputError(kind.place, shown(kind.gres) + " is not a list of resources such as gpu:a100:4");
    }
    amount += count.value_or(1);
  }
  return amount * static_cast<double>(kind.gres_times);
}

// The CPUs of a node that a partition's jobs get, all together.
std::int64_t cpus_within(const Partition& partition, const NodeKind& kind) {
  std::int64_t cpus = kind.cpus;
  if (partition.cpus_per_node) {
    cpus = std::min(cpus, *partition.cpus_per_node * kind.nodes);
  }
  if (partition.cpus_per_socket) {
    if (kind.sockets == 0) {
      throw InputError(partition.place,
                       "the partition has MaxCPUsPerSocket, and the file does not give its nodes' sockets; add the "
                       "output of 'scontrol show nodes' to it");
    }
    cpus = std::min(cpus, *partition.cpus_per_socket * kind.sockets);
  }
  return cpus;
}

std::vector<std::string> names_of(const Partitions& partitions) {
  std::vector<std::string> names;
  names.reserve(partitions.size());
  for (const Partition* partition : partitions) {
    names.push_back(partition->name);
  }
  return names;
}

class SlurmHostMaker {
 public:
  SlurmHostMaker(SlurmCluster cluster, const HostFileOptions& options, TextReader& reader)
      : cluster_(std::move(cluster)),
        options_(options),
        reader_(reader),
        counts_gpus_(options.columns.contains("slots") && lower_case(options.columns.at("slots")) == "gpus"),
        contents_(cluster_.kinds.size()) {
    for (Partition& partition : cluster_.partitions) {
      std::ranges::sort(partition.nodes);
      partition.nodes.erase(std::unique(partition.nodes.begin(), partition.nodes.end()), partition.nodes.end());
      std::erase_if(partition.nodes, [&](std::uint32_t node) { return !cluster_.nodes[node].takes_jobs; });
      settle_state(partition);
    }
  }

  void add_partitions() {
    std::vector<Partitions> pools;
    std::map<std::vector<std::uint32_t>, std::size_t> pool_with_nodes;
    for (Partition& partition : cluster_.partitions) {
      if (cluster_.node_fault.empty()) {
        std::erase_if(partition.nodes,
                      [&](std::uint32_t node) { return content(cluster_.nodes[node].kind).slots == 0; });
      }
      const std::size_t pool = partition.nodes.empty()
                                   ? pools.size()
                                   : pool_with_nodes.try_emplace(partition.nodes, pools.size()).first->second;
      pools.resize(std::max(pools.size(), pool + 1));
      pools[pool].push_back(&partition);
    }
    for (const Partitions& pool : pools) {
      add_pool(pool);
    }
    warn_of_shared_nodes(pools);
  }

  void add_nodes() {
    if (!cluster_.node_fault.empty()) {
      throw InputError({options_.file}, "each node is to be a host, but " + cluster_.node_fault);
    }
    std::vector<Partitions> partitions_of(cluster_.nodes.size());
    for (const Partition& partition : cluster_.partitions) {
      for (const std::uint32_t node : partition.nodes) {
        partitions_of[node].push_back(&partition);
      }
    }
    std::vector<std::string> unused;
    for (std::size_t index = 0; index < cluster_.nodes.size(); ++index) {
      const SlurmNode& node = cluster_.nodes[index];
      if (node.takes_jobs && partitions_of[index].empty() && !cluster_.partitions.empty()) {
        unused.push_back(node.name);
      } else if (node.takes_jobs) {
        add_node(node, partitions_of[index]);
      }
    }
    if (!unused.empty()) {
      reader_.warn(0, "nodes that are in no partition that is up are left out: " + listed(unused));
    }
  }

  HostFile finish() && {
    if (file_.table.hosts.empty()) {
      return std::move(file_);
    }
    for (std::size_t id = 0; id < options_.resources.size(); ++id) {
      if (std::ranges::none_of(file_.table.hosts, [&](const Host& host) { return host.resources[id] > 0; })) {
        reader_.warn(0, fmt::format("no node has a Gres called {}, so no host has any of that resource",
                                    shown(options_.resources[id].name)));
      }
    }
    if (counts_gpus_ && std::ranges::count(file_.table.hosts, 0, &Host::slots) == std::ssize(file_.table.hosts)) {
      reader_.warn(0, "the file shows no GPUs, so no host has any slots");
    }
    if (!limits_merged_.empty()) {
      reader_.warn(0,
                   "the CPU limits of partitions that share nodes are added up, so one partition's jobs may take "
                   "more than Slurm would give them: " +
                       listed({limits_merged_.begin(), limits_merged_.end()}));
    }
    return std::move(file_);
  }

 private:
  struct Content {
    double slots = 0;  // before any partition's limits
    std::vector<double> resources{};
  };

  void settle_state(Partition& partition) {
    const std::string name = shown(partition.name);
    if (!partition.closed_as.empty() && (!partition.nodes.empty() || !partition.batches.empty())) {
      file_.closed_partitions.insert(partition.name);
      if (!options_.needed_partitions.contains(partition.name)) {
        reader_.warn(partition.place,
                     fmt::format("the partition {} is {} and adds no slots", name, partition.closed_as));
        partition.nodes.clear();
        partition.batches.clear();
        return;
      }
      reader_.warn(partition.place, fmt::format("the partition {} is {}, but counts in full: jobs of the log ran in it",
                                                name, partition.closed_as));
    }
    if (partition.jobs_per_cpu > 1 && !counts_gpus_) {
      reader_.warn(partition.place,
                   fmt::format("the partition {0} has OverSubscribe=FORCE:{1}, so each of its CPUs is {1} slots", name,
                               partition.jobs_per_cpu));
    }
  }

  double memory_of(const NodeKind& kind) {
    if (!kind.memory_fault.empty()) {
      throw InputError(kind.place, kind.memory_fault);
    }
    if (kind.memory <= mebibyte * static_cast<double>(kind.nodes) && !std::exchange(warned_of_memory_, true)) {
      reader_.warn(kind.place,
                   "these nodes have 1 MiB of memory, Slurm's default without RealMemory; if the cluster does not "
                   "schedule memory, take 'memory' out of 'resources'");
    }
    return kind.memory;
  }

  const Content& content(std::uint32_t kind_id) {
    std::optional<Content>& content = contents_[kind_id];
    if (!content) {
      const NodeKind& kind = cluster_.kinds[kind_id];
      content = Content{counts_gpus_ ? gres_amount(kind, "gpu") : static_cast<double>(kind.cpus)};
      for (const Resource& resource : options_.resources) {
        const std::string name = lower_case(resource.name);
        content->resources.push_back(name == "memory" ? memory_of(kind) : gres_amount(kind, name));
      }
    }
    return *content;
  }

  double slots_of(std::uint32_t kind_id, const Partitions& partitions) {
    if (counts_gpus_ || partitions.empty()) {
      return content(kind_id).slots;
    }
    const NodeKind& kind = cluster_.kinds[kind_id];
    double allowed = 0;
    double there = 0;
    for (const Partition* partition : partitions) {
      const auto jobs = static_cast<double>(partition->jobs_per_cpu);
      const std::int64_t cpus = cpus_within(*partition, kind);
      allowed += static_cast<double>(cpus) * jobs;
      there = std::max(there, static_cast<double>(kind.cpus) * jobs);
      if (cpus < kind.cpus && partitions.size() > 1) {
        limits_merged_.insert(partition->name);
      }
    }
    return std::min(allowed, there);
  }

  Host make_host(std::string name, const Partitions& partitions, const std::vector<Partition::Batch>& batches,
                 const Place& place) {
    Host host{.name = std::move(name), .resources = std::vector<double>(options_.resources.size())};
    double slots = 0;
    for (const auto& [kind, times] : batches) {
      slots += static_cast<double>(times) * slots_of(kind, partitions);
      for (std::size_t id = 0; id < host.resources.size(); ++id) {
        host.resources[id] += static_cast<double>(times) * content(kind).resources[id];
      }
    }
    if (slots > limits::slots_per_host) {
      throw InputError(place,
                       fmt::format("{} has more slots than the limit of {}", shown(host.name), limits::slots_per_host));
    }
    host.slots = host.cores = static_cast<std::int32_t>(slots);
    for (std::size_t id = 0; id < host.resources.size(); ++id) {
      if (const std::string fault = capacity_fault(options_.resources[id], host.resources[id]); !fault.empty()) {
        throw InputError(place, fault);
      }
    }
    for (const Partition* partition : partitions) {
      host.labels.emplace_back("partition", partition->name);
    }
    return host;
  }

  void add_pool(const Partitions& pool) {
    const Partition& first = *pool.front();
    std::vector<Partition::Batch> batches;
    if (cluster_.node_fault.empty()) {
      for (const std::uint32_t node : first.nodes) {
        if (batches.empty() || batches.back().kind != cluster_.nodes[node].kind) {
          batches.push_back({cluster_.nodes[node].kind, 0});
        }
        ++batches.back().times;
      }
    } else {
      batches = first.batches;
    }
    std::string name = fmt::format("{}", fmt::join(names_of(pool), "+"));
    while (pool.size() > 1 && (cluster_.has_partition(name) || !made_names_.insert(name).second)) {
      name += '+';
    }
    Host& host = file_.table.hosts.emplace_back(make_host(name, pool, batches, first.place));
    host.group = static_cast<std::uint32_t>(file_.table.groups.size());
    file_.table.groups.push_back({name});
  }

  void warn_of_shared_nodes(const std::vector<Partitions>& pools) {
    std::vector<std::size_t> first_pool(cluster_.nodes.size(), pools.size());
    std::map<std::pair<std::size_t, std::size_t>, std::int64_t> shared;
    for (std::size_t pool = 0; pool < pools.size(); ++pool) {
      for (const std::uint32_t node : pools[pool].front()->nodes) {
        if (first_pool[node] == pools.size()) {
          first_pool[node] = pool;
        } else {
          ++shared[{first_pool[node], pool}];
        }
      }
    }
    std::vector<std::string> pairs;
    pairs.reserve(shared.size());
    for (const auto& [pair, nodes] : shared) {
      pairs.push_back(fmt::format("{} and {} ({})", file_.table.hosts[pair.first].name,
                                  file_.table.hosts[pair.second].name, nodes));
    }
    if (!pairs.empty()) {
      reader_.warn(pools[shared.begin()->first.second].front()->place,
                   "partitions share nodes: " + listed(pairs) +
                       "; each is a host of its own, so those nodes' slots count more than once. With 'multi_host: "
                       "true' each node is a host, and counts once");
    }
  }

  // "gpu" for gpu01, unless a partition, a node or another group is called so.
  std::string group_name(const std::string& node) {
    const std::size_t last_letter = node.find_last_not_of("0123456789-_.");
    std::string stem = last_letter == std::string::npos ? "nodes" : node.substr(0, last_letter + 1);
    stem += cluster_.has_partition(stem) || cluster_.find_node(stem) ? "-nodes" : "";
    for (int& tries = stem_uses_[stem];;) {
      std::string name = ++tries == 1 ? stem : fmt::format("{}-{}", stem, tries);
      if (!cluster_.has_partition(name) && !cluster_.find_node(name) && made_names_.insert(name).second) {
        return name;
      }
    }
  }

  void add_node(const SlurmNode& node, const Partitions& partitions) {
    const NodeKind& kind = cluster_.kinds[node.kind];
    if (node.name.find('|') != std::string::npos || node.name == "(none)") {
      throw InputError(kind.place, shown(node.name) + " cannot be a host's name, since job files give it a meaning");
    }
    Host& host = file_.table.hosts.emplace_back(make_host(node.name, partitions, {{node.kind, 1}}, kind.place));
    const std::vector<std::string_view> features = slurm_items(kind.features);
    cluster_.spend(std::ssize(features) / 8 + std::ssize(kind.features) / 256, kind.place);  // each host keeps a copy
    for (const std::string_view feature : std::set(features.begin(), features.end())) {
      host.labels.emplace_back("feature", feature);
    }
    const auto [group, is_new] =
        groups_.try_emplace({host.slots, host.resources, host.labels}, static_cast<std::uint32_t>(groups_.size()));
    if (is_new) {
      file_.table.groups.push_back({group_name(node.name)});
    }
    host.group = group->second;
  }

  SlurmCluster cluster_;
  const HostFileOptions& options_;
  TextReader& reader_;
  bool counts_gpus_;
  std::vector<std::optional<Content>> contents_;  // by kind; only those in use, so that only their faults count
  HostFile file_;
  std::map<std::tuple<std::int32_t, std::vector<double>, Labels>, std::uint32_t> groups_;
  std::map<std::string, int> stem_uses_;
  std::set<std::string> made_names_;
  std::set<std::string> limits_merged_;
  bool warned_of_memory_ = false;
};

}  // namespace

void check_slurm_options(const HostFileOptions& options) {
  check_roles(options.columns, {"slots"}, options.file);
  const std::string unit = options.columns.empty() ? "cpus" : lower_case(options.columns.at("slots"));
  if (unit != "cpus" && unit != "gpus") {
    throw InputError({options.file}, "for a file of Slurm's, 'columns.slots' must be cpus or gpus, not " + shown(unit));
  }
  if (!options.resource_columns.empty() || !options.units.empty()) {
    throw InputError({options.file},
                     "a file of Slurm's needs no 'columns.resources' or 'units': 'memory' is each node's memory, and "
                     "any other resource is its Gres of that name");
  }
}

HostFile slurm_hosts(SlurmCluster cluster, HostUnit unit, const HostFileOptions& options, TextReader& reader) {
  SlurmHostMaker maker(std::move(cluster), options, reader);
  if (unit == HostUnit::node) {
    maker.add_nodes();
  } else {
    maker.add_partitions();
  }
  return std::move(maker).finish();
}

}  // namespace slotsim::input
