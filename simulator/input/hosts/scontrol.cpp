#include "input/hosts/scontrol.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "input/hosts/node_cpus.hpp"
#include "input/hosts/slurm_hosts.hpp"
#include "input/slurm/node_list.hpp"
#include "input/text/words.hpp"

namespace slotsim::input {
namespace {

constexpr std::string_view nodes_command = "'scontrol show nodes'";

// The totals of a partition's TRES: "cpu=16,mem=125G,node=2,gres/gpu=8,gres/gpu:a100=8".
void read_totals(const SlurmLine& record, NodeKind& kind) {
  kind.memory_fault =
      fmt::format("the partition's TRES has no memory; add the output of {} to the file", nodes_command);
  const std::string list = record.value("tres");
  std::map<std::string, double> totals;
  std::map<std::string, double> sums_of_types;
  for (const std::string_view item : slurm_items(list)) {
    const std::string name(item.substr(0, item.find('=')));
    const std::string_view text = item.substr(item.find('=') + 1);
    const std::optional<double> amount = suffixed_number(text);
    if (!amount) {
      throw InputError(record.place, shown(item) + " in TRES is not a resource and its amount, such as cpu=16");
    }
    if (name == "cpu") {  // unlike TotalCPUs, without the cores that are kept for the system
      kind.cpus = std::llround(std::min(*amount, static_cast<double>(kind.cpus)));
    } else if (name == "mem") {
      kind.memory = std::round(is_digit(text.back()) ? *amount : *amount / mebibyte) * mebibyte;
      kind.memory_fault.clear();
    } else if (name.starts_with("gres/")) {
      const std::size_t colon = name.find(':');
      (colon == std::string::npos ? totals : sums_of_types)[name.substr(0, colon).substr(5)] += *amount;
    }
  }
  totals.merge(sums_of_types);
  for (const auto& [name, amount] : totals) {
    kind.gres += fmt::format("{}:{:.0f},", name, amount);
  }
}

class ScontrolReader {
 public:
  explicit ScontrolReader(TextReader& reader) : reader_(reader) {}

  void read(TextReader& reader) {
    std::vector<std::string_view> words;
    for (std::string_view line; reader.next_line(line);) {
      split_words(trimmed(line), words);
      if (!words.empty() && (words[0].starts_with("NodeName=") || words[0].starts_with("PartitionName="))) {
        end_record();
        const std::size_t equals = words[0].find('=');
        record_ = {reader.place(), lower_case(words[0].substr(0, equals)), std::string(words[0].substr(equals + 1))};
        in_fields_ = true;
      }
      take_fields(words);
    }
    end_record();
    in_fields_ = false;
  }

  SlurmCluster finish() && {
    const bool has_nodes = !cluster_.nodes.empty();
    for (const SlurmLine& record : partition_records_) {
      add_partition(record, has_nodes);
    }
    if (!has_nodes) {
      cluster_.node_fault =
          fmt::format("the file has only each partition's totals; add the output of {}", nodes_command);
    }
    out_of_service_.warn(reader_);
    return std::move(cluster_);
  }

 private:
  // The free text that ends a node's record may hold anything, Key=Value included.
  void take_fields(const std::vector<std::string_view>& words) {
    for (const std::string_view word : words) {
      const std::size_t equals = word.find('=');
      if (in_fields_ && equals != std::string_view::npos) {
        std::string key = lower_case(word.substr(0, equals));
        in_fields_ = key != "reason" && key != "comment" && key != "extra";
        record_.values.try_emplace(key == "shared" ? "oversubscribe" : std::move(key), word.substr(equals + 1));
      }
    }
  }

  void end_record() {
    if (record_.kind.empty()) {
      return;
    }
    const bool is_node = record_.kind == "nodename";
    if (const char* key = is_node ? "CPUTot" : "TotalCPUs"; !record_.values.contains(lower_case(key))) {
      throw InputError(record_.place, fmt::format("{} has no {}; is the file cut off?", shown(record_.name), key));
    }
    if (record_.name.empty()) {
      throw InputError(record_.place, "the name after the first '=' is missing");
    }
    if (!names_seen_.emplace(record_.kind, record_.name).second) {
      reader_.warn(record_.place, shown(record_.name) + " is listed again; its first entry counts");
    } else if (is_node) {
      add_node(record_);
    } else {
      partition_records_.push_back(std::move(record_));
    }
    record_ = {};
  }

  void add_node(const SlurmLine& record) {
    const bool is_old = !record.values.contains("availablefeatures");
    NodeKind kind{.place = record.place,
                  .gres = record.value("gres"),
                  .features = record.value(is_old ? "features" : "availablefeatures"),
                  .weight = record.value("weight")};
    cluster_.version = record.values.contains("version") ? record.value("version") : cluster_.version;
    read_reported_cpus(record, kind);
    read_node_memory(record, kind);
    const std::uint32_t node = cluster_.node_named(record.name, cluster_.add_kind(std::move(kind)), record.place);
    if (lower_case(record.value("state")).starts_with("future")) {
      cluster_.nodes[node].takes_jobs = false;
      reader_.warn(record.place, "the node " + shown(record.name) + " has State=FUTURE and adds no slots");
    } else {
      out_of_service_.note(record.name, record.value("state"), record.place);
    }
    const std::string partitions = record.value("partitions");
    for (const std::string_view partition : slurm_items(partitions)) {
      cluster_.partition_named(partition, record.place).nodes.push_back(node);
    }
  }

  void add_partition(const SlurmLine& record, bool has_nodes) {
    Partition& partition = cluster_.partition_named(record.name, record.place);
    partition.place = record.place;
    partition.settings = record;
    read_partition_limits(record, lower_case(record.value("preemptmode")).find("gang") != std::string::npos, partition);
    if (has_nodes) {
      add_listed_nodes(record, partition);
      return;
    }
    NodeKind totals{.place = record.place, .cpus = record.count("totalcpus")};
    read_totals(record, totals);
    const std::uint32_t kind = cluster_.add_kind(std::move(totals));
    for_each_node_name(node_list_of(record), record.place, [&](const std::string& name) {
      partition.nodes.push_back(cluster_.node_named(name, kind, record.place));
    });
    const std::int64_t nodes =
        record.values.contains("totalnodes") ? record.count("totalnodes") : std::ssize(partition.nodes);
    cluster_.kinds[kind].nodes = std::max<std::int64_t>(nodes, 1);
    if (cluster_.kinds[kind].cpus > 0) {
      partition.batches.push_back({kind, 1});
    }
    if (partition.cpus_per_node && nodes > 1) {
      reader_.warn(record.place, fmt::format("MaxCPUsPerNode is applied as if the nodes of {} were all alike; if they "
                                             "are not, add the output of {} to the file",
                                             shown(record.name), nodes_command));
    }
  }

  // Old versions do not print a node's partitions, and scontrol hides some nodes that a partition lists.
  void add_listed_nodes(const SlurmLine& record, Partition& partition) {
    std::vector<std::string> unknown;
    for_each_node_name(node_list_of(record), record.place, [&](const std::string& name) {
      cluster_.spend(1, record.place);
      if (const std::optional<std::uint32_t> node = cluster_.find_node(name)) {
        partition.nodes.push_back(*node);
      } else {
        unknown.push_back(name);
      }
    });
    if (!unknown.empty()) {
      reader_.warn(record.place, fmt::format("the file does not describe some nodes of {}, so they add no slots: {}",
                                             shown(record.name), listed(unknown)));
    }
  }

  static std::string node_list_of(const SlurmLine& record) {
    return record.value("nodes") == "(null)" ? "" : record.value("nodes");
  }

  TextReader& reader_;
  SlurmCluster cluster_;
  SlurmLine record_;
  bool in_fields_ = false;
  std::vector<SlurmLine> partition_records_;
  std::set<std::pair<std::string, std::string>> names_seen_;
  OutOfService out_of_service_;
};

}  // namespace

bool looks_like_scontrol(const std::vector<std::string>& first_lines) {
  bool in_record = false;
  return std::ranges::any_of(first_lines, [&](std::string_view line) {
    line = trimmed(line.substr(0, line.find('#')));
    in_record = in_record || line.starts_with("NodeName=") || line.starts_with("PartitionName=");
    const auto has = [&](std::string_view key) { return line.find(key) != std::string_view::npos; };
    return (in_record && (has("CPUTot=") || has("TotalCPUs="))) || line.starts_with("Configuration data as of") ||
           (line.starts_with("JobId=") && has("JobName="));
  });
}

SlurmCluster read_scontrol_cluster(const std::vector<TextReader*>& readers) {
  ScontrolReader records(*readers.front());
  for (TextReader* reader : readers) {
    records.read(*reader);
  }
  return std::move(records).finish();
}

HostFile read_scontrol(TextReader& reader, const HostFileOptions& options) {
  check_slurm_options(options);
  SlurmCluster cluster = read_scontrol_cluster({&reader});
  if (cluster.nodes.empty() && cluster.partitions.empty()) {
    throw InputError({options.file},
                     fmt::format("this output of scontrol lists no nodes; save that of {} instead", nodes_command));
  }
  if (cluster.partitions.empty() && !options.multi_host) {
    throw InputError({options.file},
                     "no node is in a partition, and each partition becomes a host; add the output of 'scontrol show "
                     "partition' to the file, or set 'multi_host: true' for a host for each node");
  }
  return slurm_hosts(std::move(cluster), options.multi_host ? HostUnit::node : HostUnit::partition, options, reader);
}

}  // namespace slotsim::input
