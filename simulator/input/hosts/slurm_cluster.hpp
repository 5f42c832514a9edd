// A Slurm cluster as slurm.conf, scontrol and sinfo describe it, before it is turned into hosts.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/slurm/slurm_settings.hpp"
#include "input/text/string_pool.hpp"
#include "model/errors.hpp"

namespace slotsim::input {

inline constexpr double mebibyte = 0x1p20;  // Slurm's unit of memory

struct NodeKind {
  Place place{};
  std::int64_t cpus = 0;        // that jobs can have
  std::int64_t sockets = 0;     // 0: not known
  double memory = 0;            // the bytes that jobs can have
  std::string gres{};           // "gpu:a100:4,mps:200"
  std::string features{};       // joined by commas
  std::int64_t nodes = 1;       // above 1, the figures are the sums over so many nodes
  std::int64_t gres_times = 1;  // where `gres` is still that of one of them
  // Why the file does not tell. It is an error only in a scenario that needs the figure.
  std::string memory_fault{};
  std::string gres_fault{};
  std::string weight{};  // as the file has it
};

struct SlurmNode {
  std::string name;
  std::uint32_t kind = 0;
  bool takes_jobs = true;
};

struct Partition {
  struct Batch {
    std::uint32_t kind = 0;
    std::int64_t times = 1;
  };

  std::string name;
  Place place{};
  std::vector<std::uint32_t> nodes{};  // in any order, some perhaps twice
  std::vector<Batch> batches{};        // what it has, where the cluster's `node_fault` says that its nodes do not tell
  std::string closed_as{};             // DOWN, DRAIN or INACTIVE; empty if it is up
  std::optional<std::int64_t> cpus_per_node{};
  std::optional<std::int64_t> cpus_per_socket{};
  std::int64_t jobs_per_cpu = 1;
  SlurmLine settings{};  // from slurm.conf or `scontrol show partition`; otherwise empty
};

class SlurmCluster {
 public:
  std::vector<NodeKind> kinds;
  std::vector<SlurmNode> nodes;
  std::vector<Partition> partitions;
  std::string node_fault;  // why the file does not tell what each node has; empty if it does
  std::string version;     // of Slurm, if the file gives it

  std::uint32_t add_kind(NodeKind kind);
  // Both give the position of the one with this name, and add it if it is new.
  std::uint32_t node_named(const std::string& name, std::uint32_t kind, const Place& place);
  Partition& partition_named(std::string_view name, const Place& place);

  [[nodiscard]] std::optional<std::uint32_t> find_node(std::string_view name) const { return node_names_.find(name); }
  [[nodiscard]] bool has_partition(std::string_view name) const { return partition_names_.find(name).has_value(); }

  // A short file can name the same nodes over and over, so the work has a limit of its own.
  void spend(std::int64_t names, const Place& place);

 private:
  StringPool node_names_;
  StringPool partition_names_;
  std::int64_t mentions_ = 0;
};

// Takes State, MaxCPUsPerNode, MaxCPUsPerSocket and OverSubscribe, which all three sources spell alike. Under gang
// scheduling the jobs on a CPU take turns, so that oversubscription adds nothing.
void read_partition_limits(const SlurmLine& line, bool gang_scheduling, Partition& partition);

// Takes RealMemory less MemSpecLimit.
void read_node_memory(const SlurmLine& line, NodeKind& kind);

// The items of a list such as "ib,big". "(null)" has none.
[[nodiscard]] std::vector<std::string_view> slurm_items(std::string_view list);

// "4G" for 4 x 2^30: the suffixes are K, M, G, T and P.
[[nodiscard]] std::optional<double> suffixed_number(std::string_view text);

// Notes the nodes that scontrol or sinfo shows as out of service. They count: the output is of one moment, and a log
// of many.
class OutOfService {
 public:
  void note(const std::string& node, std::string_view state, const Place& place);
  void warn(TextReader& reader) const;

 private:
  std::vector<std::string> nodes_;
  Place first_;
};

}  // namespace slotsim::input
