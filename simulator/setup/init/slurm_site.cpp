#include "setup/init/slurm_site.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "input/hosts/scontrol.hpp"
#include "input/hosts/sinfo.hpp"
#include "input/hosts/slurm_hosts.hpp"
#include "input/slurm/slurm_conf.hpp"
#include "input/text/words.hpp"

namespace slotsim::setup {
namespace {

using input::SlurmCluster;

struct ClusterSource {
  std::string file;
  SlurmCluster cluster;

  [[nodiscard]] std::size_t described_nodes() const { return cluster.node_fault.empty() ? cluster.nodes.size() : 0; }
};

// The running cluster comes before its configuration, and sinfo, which tells least, last.
std::vector<ClusterSource> read_cluster_sources(const SiteFiles& files, Findings& findings) {
  std::vector<ClusterSource> sources;
  std::deque<input::TextReader> readers;
  if (!files.scontrol.empty()) {
    std::vector<input::TextReader*> outputs;
    outputs.reserve(files.scontrol.size());
    for (const std::string& file : files.scontrol) {
      outputs.push_back(&readers.emplace_back(file));
    }
    SlurmCluster cluster = input::read_scontrol_cluster(outputs);
    std::string file = cluster.kinds.empty() ? files.scontrol.front() : cluster.kinds.front().place.file;
    sources.push_back({std::move(file), std::move(cluster)});
  }
  if (!files.conf.empty()) {
    const bool has_others = !files.scontrol.empty() || !files.sinfo.empty() || !files.host_table.empty();
    sources.push_back({files.conf, input::read_conf_cluster(readers.emplace_back(files.conf), "", has_others)});
  }
  if (!files.sinfo.empty()) {
    sources.push_back({files.sinfo, input::read_sinfo_cluster(readers.emplace_back(files.sinfo))});
  }
  for (const input::TextReader& reader : readers) {
    findings.add(reader.warnings());
  }
  return sources;
}

void compare_nodes(const ClusterSource& chosen, const ClusterSource& other, Findings& findings) {
  std::vector<std::string> unknown;
  std::vector<std::string> unlike;
  for (const input::SlurmNode& node : other.cluster.nodes) {
    const std::optional<std::uint32_t> same = chosen.cluster.find_node(node.name);
    if (!same) {
      unknown.push_back(node.name);
    } else if (other.described_nodes() > 0 &&
               other.cluster.kinds[node.kind].cpus != chosen.cluster.kinds[chosen.cluster.nodes[*same].kind].cpus) {
      unlike.push_back(node.name);
    }
  }
  if (2 * unknown.size() > other.cluster.nodes.size()) {
    findings.disagree({other.file},
                      fmt::format("most of its nodes are not in {}: {}", chosen.file, input::listed(unknown)));
  } else if (!unknown.empty()) {
    findings.warn({other.file},
                  fmt::format("nodes that are not in {} are left out: {}", chosen.file, input::listed(unknown)));
  }
  if (!unlike.empty()) {
    findings.warn({other.file}, fmt::format("some nodes have other CPUs in {}, whose figures count: {}", chosen.file,
                                            input::listed(unlike)));
  }
}

// The list of nodes names their partitions at most, and not their settings.
void add_partition_settings(const SlurmCluster& other, SlurmCluster& cluster) {
  for (const input::Partition& told : other.partitions) {
    input::Partition& partition = cluster.partition_named(told.name, told.place);
    std::vector<std::uint32_t> nodes = std::move(partition.nodes);
    for (std::size_t index = nodes.empty() ? 0 : told.nodes.size(); index < told.nodes.size(); ++index) {
      if (const std::optional<std::uint32_t> node = cluster.find_node(other.nodes[told.nodes[index]].name)) {
        nodes.push_back(*node);
      }
    }
    if (partition.settings.kind.empty() && !told.settings.kind.empty()) {
      partition = told;
      partition.batches.clear();
    }
    partition.nodes = std::move(nodes);
  }
}

void read_site_settings(const SiteFiles& files, SlurmSite& site, Findings& findings) {
  if (!files.conf.empty()) {
    input::read_conf_settings(files.conf, site.config, findings.warnings);
    site.settings_file = files.conf;
  }
  const std::string name = site.config.text("ClusterName");
  for (const std::string& file : files.scontrol) {
    input::read_shown_settings(file, site.config);
    if (site.config.place("SchedulerType").file == file) {
      site.settings_file = file;
    }
  }
  if (!name.empty() && name != site.config.text("ClusterName")) {
    findings.disagree(site.config.place("ClusterName"),
                      fmt::format("this has {}, and {} is of the cluster {}", site.config.quoted("ClusterName"),
                                  files.conf, input::shown(name)));
  }
}

}  // namespace

std::string SlurmSite::why_no_memory() const {
  const std::string unit = config.text("SelectTypeParameters");
  const auto names = [&](const char* word) { return unit.find(word) != std::string::npos; };
  const bool names_a_unit = std::ranges::any_of(config.items("SelectTypeParameters"), [](const std::string& item) {
    return item == "cr_cpu" || item == "cr_core" || item == "cr_socket";
  });
  if (!names("memory") && (names_a_unit || config.text("SelectType") == "select/linear")) {
    return fmt::format("Slurm does not schedule it under {}",
                       config.quoted(names_a_unit ? "SelectTypeParameters" : "SelectType"));
  }
  const auto has_memory = [](const input::NodeKind& kind) { return kind.memory > input::mebibyte; };
  // A figure that cannot be parsed is an error once the hosts are made.
  const auto is_malformed = [](const input::NodeKind& kind) {
    return kind.memory_fault.find("must be") != std::string::npos;
  };
  return std::ranges::any_of(cluster.kinds, has_memory) || std::ranges::any_of(cluster.kinds, is_malformed)
             ? ""
             : "the files do not give the nodes' memory";
}

bool SlurmSite::has_gpus() const {
  return std::ranges::any_of(cluster.kinds, [](const input::NodeKind& kind) {
    const std::string gres = "," + input::lower_case(kind.gres) + ",";
    return gres.find(",gpu:") != std::string::npos || gres.find(",gpu,") != std::string::npos;
  });
}

std::vector<Host> SlurmSite::hosts(const std::vector<Resource>& resources,
                                   const std::set<std::string>& partitions_in_use, Findings& findings) const {
  input::TextReader reader(nodes_file);
  const input::HostFileOptions options{
      .file = nodes_file, .resources = resources, .multi_host = true, .needed_partitions = partitions_in_use};
  std::vector<Host> made = input::slurm_hosts(cluster, input::HostUnit::node, options, reader).table.hosts;
  if (made.empty()) {
    throw InputError({nodes_file}, "none of the file's nodes is in a partition that is up");
  }
  findings.add(reader.warnings());
  for (Host& host : made) {
    // No job asks for a feature, and one for each rack would split every kind of node.
    std::erase_if(host.labels, [](const auto& label) { return label.first == "feature"; });
    std::ranges::sort(host.labels);
  }
  return made;
}

SlurmSite read_slurm_site(const SiteFiles& files, Findings& findings) {
  SlurmSite site;
  read_site_settings(files, site, findings);
  const std::vector<ClusterSource> sources = read_cluster_sources(files, findings);
  const auto chosen = std::ranges::max_element(sources, {}, &ClusterSource::described_nodes);
  if (chosen == sources.end()) {
    return site;
  }
  site.cluster = chosen->cluster;
  site.nodes_file = chosen->described_nodes() > 0 ? chosen->file : "";
  for (const ClusterSource& other : sources) {
    if (&other == &*chosen) {
      continue;
    }
    if (!site.nodes_file.empty() && (other.described_nodes() > 0 || other.file != files.sinfo)) {
      compare_nodes(*chosen, other, findings);
    }
    add_partition_settings(other.cluster, site.cluster);
    site.cluster.version = std::max(site.cluster.version, other.cluster.version);
  }
  return site;
}

input::SlurmConfig settings_of(const input::Partition& partition) {
  input::SlurmConfig settings;
  settings.set_all(partition.settings);
  return settings;
}

}  // namespace slotsim::setup
