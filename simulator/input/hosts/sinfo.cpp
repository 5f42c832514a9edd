#include "input/hosts/sinfo.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

#include "input/hosts/host_csv.hpp"
#include "input/hosts/sinfo_table.hpp"
#include "input/hosts/slurm_hosts.hpp"
#include "input/slurm/node_list.hpp"
#include "input/slurm/slurm_resources.hpp"
#include "input/table/cell_parser.hpp"
#include "input/text/words.hpp"
#include "model/suggestion.hpp"

namespace slotsim::input {
namespace {

std::string mapped_column(const HostFileOptions& options, const std::string& role) {
  return options.columns.contains(role) ? options.columns.at(role) : "";
}

bool is_cpus_title(std::string_view title) { return name_key(title) == "cpus" || name_key(title) == "cpus(a/i/o/t)"; }

bool counts_gpus(const HostFileOptions& options) { return name_key(mapped_column(options, "slots")) == "gpus"; }

// Whether `columns` asks for no more than the reader does by itself.
bool is_plain_mapping(const HostFileOptions& options) {
  return options.resource_columns.empty() && options.units.empty() &&
         std::ranges::all_of(options.columns, [&](const auto& entry) {
           return entry.first == "name" ||
                  (entry.first == "slots" && (is_cpus_title(entry.second) || counts_gpus(options)));
         });
}

std::string sinfo_advice(const std::string& cause) {
  return fmt::format("{}; save the output of {}", cause, sinfo_command);
}

struct SinfoColumns {
  SinfoColumns(const Header& header, const HostFileOptions& options) {
    const auto either = [&](const char* title, const char* other) {
      return header.find_first(title) ? header.find_first(title) : header.find_first(other);
    };
    const std::string name = mapped_column(options, "name");
    list = is_node_title(name) ? header.require(name, "columns.name") : either("NODELIST", "HOSTNAMES");
    partition = header.find_first("PARTITION");
    nodes = either("NODES", "NODES(A/I/O/T)");
    cpus = header.find_first("CPUS");
    all_cpus = header.find_first("CPUS(A/I/O/T)");
    memory = header.find_first("MEMORY");
    gres = header.find_first("GRES");
    features = either("AVAIL_FEATURES", "FEATURES");
    state = header.find_first("STATE");
    available = header.find_first("AVAIL");
    cpus_per_node = header.find_first("MAX_CPUS_PER_NODE");
    sharing = either("OVERSUBSCRIBE", "OVERSUBS");
    preemption = header.find_first("PREEMPT_MODE");
    short_features = header.find_first("AVAIL_FE");
  }

  Column list, partition, nodes, cpus, all_cpus, memory, gres, features, short_features;
  Column state, available, cpus_per_node, sharing, preemption;
};

class SinfoReader {
 public:
  SinfoReader(Table& table, const HostFileOptions& options, TextReader& reader, bool needs_cpus)
      : table_(table),
        reader_(reader),
        columns_(table.header(), options),
        parser_(table, options.text),
        needs_cpus_(needs_cpus),
        uses_features_(options.multi_host) {
    if (needs_cpus && !columns_.cpus && !columns_.all_cpus) {
      throw InputError(table.header().place(), sinfo_advice("this output of sinfo does not give the nodes' CPUs"));
    }
    if (!columns_.list) {
      cluster_.node_fault = sinfo_advice("this output of sinfo does not name the nodes");
    }
  }

  SlurmCluster read() {
    Row row;
    try {
      while (table_.next(row)) {
        if (!row.cells.empty()) {
          add(row, {reader_.file(), row.line});
        }
      }
    } catch (const BadRow& fault) {
      throw InputError({reader_.file(), row.line}, fault.what());
    }
    parser_.settle(reader_);
    out_of_service_.warn(reader_);
    if (!columns_.list && cluster_.partitions.size() > 1) {
      reader_.warn(0, sinfo_advice("without a NODELIST, a node that is in several partitions counts in each"));
    }
    return std::move(cluster_);
  }

  [[nodiscard]] const SinfoColumns& columns() const { return columns_; }

  struct SavedRow {
    std::size_t line = 0;
    std::vector<std::string> cells{};
  };
  // The first row that names this node.
  [[nodiscard]] const SavedRow& row_of(const std::string& node) const { return rows_[kind_of_node_.at(node)]; }

 private:
  static std::string cell(const Row& row, Column column) { return column ? std::string(row.cells[*column]) : ""; }

  [[nodiscard]] bool is_cut(const Row& row, Column column) const {
    std::vector<std::string_view> titles;
    split_words(row.unsupported, titles);
    return column && std::ranges::count(titles, table_.header().names()[*column]) > 0;
  }

  // Why a figure of this row is not that of each of its nodes; empty if it is.
  [[nodiscard]] std::string fault_in(const Row& row, Column column, const std::string& title) const {
    if (!column) {
      return sinfo_advice(fmt::format("this output of sinfo has no column {}", title));
    }
    if (is_cut(row, column)) {
      return sinfo_advice(
          fmt::format("{} fills the column {}, so sinfo may have cut it short", shown(cell(row, column)), title));
    }
    const std::string_view text = row.cells[*column];
    const bool is_range = !text.empty() && is_digit(text.front()) && text.find_first_of("+-") != std::string::npos &&
                          text.find_first_of("eE") == std::string::npos;
    return is_range && column != columns_.list && column != columns_.partition
               ? sinfo_advice(fmt::format("{} is {}, since the nodes of this row differ", title, shown(text)))
               : "";
  }

  // The last number of "12/4/0/16" is the total.
  std::int64_t total_in(const Row& row, std::size_t column) {
    const std::string_view text = row.cells[column];
    const std::int64_t count = slurm_count(text.substr(text.rfind('/') + 1)).value_or(-1);
    if (count < 0 && parser_.count(row, column) < 0) {
      parser_.refuse(row, column, "is negative");
    }
    return count < 0 ? parser_.count(row, column) : count;
  }

  void add(const Row& row, const Place& place) {
    for (const Column column : {columns_.list, columns_.partition, columns_.nodes}) {
      if (is_cut(row, column)) {
        throw BadRow(fault_in(row, column, table_.header().names()[*column]));
      }
    }
    std::vector<std::string> names;
    try {
      for_each_node_name(cell(row, columns_.list), {}, [&](const std::string& name) { names.push_back(name); });
    } catch (const InputError& error) {
      throw BadRow(sinfo_advice(error.what()));
    }
    const std::int64_t count = columns_.nodes ? total_in(row, *columns_.nodes) : std::ssize(names);
    if (columns_.list && count != std::ssize(names)) {
      throw BadRow(sinfo_advice(fmt::format("the row is for {} nodes and its list names {}, so sinfo has cut it short",
                                            count, names.size())));
    }
    Partition* partition = partition_of(row, place);
    if (count == 0 && (columns_.list || columns_.nodes)) {
      return;
    }
    const std::string state = lower_case(cell(row, columns_.state));
    if (state.starts_with("futr") || state.starts_with("future")) {
      reader_.warn(place, "the nodes of this row have the state FUTURE and add no slots");
      return;
    }
    const Partition::Batch batch = batch_of(row, std::max<std::int64_t>(count, 1), place);
    rows_.push_back({row.line, {row.cells.begin(), row.cells.end()}});
    for (const std::string& name : names) {
      add_node(name, batch.kind, partition, state);
    }
    if (partition != nullptr) {
      partition->batches.push_back(batch);
    }
  }

  Partition* partition_of(const Row& row, const Place& place) {
    std::string name = cell(row, columns_.partition);
    if (name.empty()) {
      return nullptr;
    }
    name.resize(name.size() - (name.ends_with('*') ? 1 : 0));  // marks the default partition
    Partition& partition = cluster_.partition_named(name, place);
    const SlurmLine limits{.place = place,
                           .values = {{"state", cell(row, columns_.available)},
                                      {"maxcpuspernode", cell(row, columns_.cpus_per_node)},
                                      {"oversubscribe", cell(row, columns_.sharing)}}};
    read_partition_limits(limits, cell(row, columns_.preemption).find("GANG") != std::string::npos, partition);
    return &partition;
  }

  Partition::Batch batch_of(const Row& row, std::int64_t count, const Place& place) {
    NodeKind kind{.place = place,
                  .gres = cell(row, columns_.gres),
                  .features = features_of(row, place),
                  .memory_fault = fault_in(row, columns_.memory, "MEMORY"),
                  .gres_fault = fault_in(row, columns_.gres, "GRES")};
    if (const std::optional<std::int64_t> mebibytes = parse_digits(cell(row, columns_.memory))) {
      kind.memory = static_cast<double>(*mebibytes) * mebibyte;
    } else if (kind.memory_fault.empty()) {
      kind.memory_fault = "MEMORY must be a whole number of MiB, not " + shown(cell(row, columns_.memory));
    }
    const std::string cpus_fault = fault_in(row, columns_.cpus, "CPUS");
    const bool counts_nodes = columns_.list || columns_.nodes;
    if (!counts_nodes && (!needs_cpus_ || columns_.cpus_per_node)) {
      throw BadRow(sinfo_advice("this output of sinfo does not count the nodes"));
    }
    if (!needs_cpus_ || (cpus_fault.empty() && counts_nodes)) {
      kind.cpus = needs_cpus_ ? total_in(row, *columns_.cpus) : 0;
      return {cluster_.add_kind(std::move(kind)), count};
    }
    if (!columns_.all_cpus || is_cut(row, columns_.all_cpus)) {
      throw BadRow(columns_.all_cpus ? fault_in(row, columns_.all_cpus, "CPUS(A/I/O/T)") : cpus_fault);
    }
    kind.cpus = total_in(row, *columns_.all_cpus);
    kind.nodes = count;
    kind.memory *= static_cast<double>(count);
    kind.gres_times = count;
    if (!counts_nodes) {
      kind.memory_fault = kind.gres_fault = sinfo_advice("this output of sinfo does not count the nodes");
    }
    if (count > 1) {
      cluster_.node_fault = sinfo_advice("this output of sinfo has only the sum of several nodes' CPUs");
    }
    return {cluster_.add_kind(std::move(kind)), 1};
  }

  std::string features_of(const Row& row, const Place& place) {
    constexpr std::size_t short_width = 8;  // under --long
    std::string features = cell(row, columns_.features ? columns_.features : columns_.short_features);
    if (is_cut(row, columns_.features) || (!columns_.features && features.size() >= short_width)) {
      const std::size_t comma = features.rfind(',');
      features.resize(comma == std::string::npos ? 0 : comma);
      if (std::exchange(uses_features_, false)) {
        reader_.warn(place, sinfo_advice("some features are missing, since sinfo has cut their lists short"));
      }
    }
    return features;
  }

  void add_node(const std::string& name, std::uint32_t kind, Partition* partition, const std::string& state) {
    const Place& place = cluster_.kinds[kind].place;
    const std::uint32_t node = cluster_.node_named(name, kind, place);
    if (kind_of_node_.emplace(name, kind).second) {
      out_of_service_.note(name, state, place);
    } else {
      const NodeKind& first = cluster_.kinds[cluster_.nodes[node].kind];
      const bool differs = cluster_.node_fault.empty() && first.cpus != cluster_.kinds[kind].cpus;
      if (differs || (partition != nullptr && members_.contains({partition->name, node}))) {
        throw BadRow(sinfo_advice(fmt::format(
            "the node {} is already on line {}, so sinfo may have cut the names of nodes or partitions short",
            shown(name), first.place.line)));
      }
      if (partition == nullptr && !std::exchange(warned_of_repeats_, true)) {
        reader_.warn(place, "some nodes, such as " + shown(name) +
                                ", are listed again, as sinfo does for each of their partitions; each counts once");
      }
    }
    if (partition != nullptr) {
      members_.emplace(partition->name, node);
      partition->nodes.push_back(node);
    }
  }

  Table& table_;
  TextReader& reader_;
  SinfoColumns columns_;
  CellParser parser_;
  bool needs_cpus_;
  bool uses_features_;
  bool warned_of_repeats_ = false;
  SlurmCluster cluster_;
  std::vector<SavedRow> rows_;  // by kind
  std::map<std::string, std::uint32_t> kind_of_node_;
  std::set<std::pair<std::string, std::uint32_t>> members_;
  OutOfService out_of_service_;
};

// A row for each node, so that the columns mean what they do in a host CSV file.
class RowForEachNode final : public Table {
 public:
  RowForEachNode(const Table& table, const SinfoReader& sinfo, std::vector<Host> nodes, Column slots)
      : sinfo_(sinfo), nodes_(std::move(nodes)), slots_(slots) {
    describe(table.header(), table.dialect());
  }

  bool next(Row& row) override {
    if (next_ == nodes_.size()) {
      return false;
    }
    const Host& node = nodes_[next_++];
    const SinfoColumns& columns = sinfo_.columns();
    row.line = sinfo_.row_of(node.name).line;
    cells_ = sinfo_.row_of(node.name).cells;
    cells_[*columns.list] = node.name;
    for (const auto& [column, text] :
         {std::pair(slots_, std::to_string(node.slots)), std::pair(header().find_first("NODES"), std::string("1")),
          std::pair(columns.partition, fmt::format("{}", fmt::join(node.label_values("partition"), "|")))}) {
      if (column) {
        cells_[*column] = text;
      }
    }
    row.cells.assign(cells_.begin(), cells_.end());
    return true;
  }

 private:
  const SinfoReader& sinfo_;
  std::vector<Host> nodes_;
  Column slots_;
  std::size_t next_ = 0;
  std::vector<std::string> cells_;
};

HostFile read_as_host_rows(Table& table, TextReader& reader, const HostFileOptions& options) {
  HostFileOptions mapped = options;
  const Header& header = table.header();
  mapped.columns.try_emplace("name", header.find_first("NODELIST") ? "NODELIST" : "HOSTNAMES");
  if (!header.find_first("slots")) {
    mapped.columns.try_emplace("slots", "CPUS");
  }
  const std::string slots = mapped_column(mapped, "slots");
  SinfoReader sinfo(table, mapped, reader, is_cpus_title(slots));
  HostFile file = slurm_hosts(sinfo.read(), HostUnit::node,
                              {.file = options.file, .needed_partitions = options.needed_partitions}, reader);
  RowForEachNode rows(table, sinfo, std::move(file.table.hosts),
                      is_cpus_title(slots) ? header.find_first(slots) : Column());
  file.table = read_host_rows(rows, reader, mapped, sinfo.columns().partition);
  return file;
}

}  // namespace

bool looks_like_sinfo(const std::vector<std::string>& first_lines, const HostFileOptions& options) {
  const std::string name = mapped_column(options, "name");
  const bool may_be =
      name.empty() || is_node_title(name) ||
      (name_key(name) == "partition" && is_cpus_title(mapped_column(options, "slots")) && is_plain_mapping(options));
  return may_be && find_sinfo_header(first_lines, !name.empty());
}

SlurmCluster read_sinfo_cluster(TextReader& reader) {
  const HostFileOptions options{.file = reader.file(), .multi_host = true};
  const std::unique_ptr<Table> table = open_sinfo_table(reader, options.text);
  return SinfoReader(*table, options, reader, true).read();
}

HostFile read_sinfo(TextReader& reader, const HostFileOptions& options) {
  const std::unique_ptr<Table> table = open_sinfo_table(reader, options.text);
  const Header& header = table->header();
  const bool names_nodes = is_node_title(mapped_column(options, "name"));
  const bool gpus_from_gres = counts_gpus(options) && !header.find_first("gpus");
  const bool has_new_keys = options.multi_host || !options.resources.empty();
  if (!is_plain_mapping(options) || (counts_gpus(options) && !gpus_from_gres) ||
      (header.find_first("slots") && !options.columns.contains("slots")) ||
      (names_nodes && !has_new_keys && !gpus_from_gres)) {
    return read_as_host_rows(*table, reader, options);
  }
  SinfoReader sinfo(*table, options, reader, !gpus_from_gres);
  const bool by_node = options.multi_host || names_nodes || !sinfo.columns().partition;
  return slurm_hosts(sinfo.read(), by_node ? HostUnit::node : HostUnit::partition, options, reader);
}

}  // namespace slotsim::input
