// What a job of sacct held: CPUs, nodes, memory and GPUs. Each is read only if the scenario needs it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/jobs/trace.hpp"
#include "input/slurm/sacct_source.hpp"
#include "input/slurm/whole_nodes.hpp"

namespace slotsim::input {

class SacctDemands {
 public:
  SacctDemands(const SacctSource& source, const TraceOptions& options, SacctNotes& notes);

  // Adds to `names` the columns that `complete` appends, and names them in `dialect`. Throws InputError.
  void describe(std::vector<std::string>& names, Dialect& dialect, TextReader& reader);
  void complete(Row& row);

 private:
  enum Part : std::uint8_t { slots_part, nodes_part, exclusive_part, memory_part, gpu_part, parts };
  enum class Spelling : std::uint8_t { plain, tres, gres, node_list };
  struct Field {
    std::size_t column = 0;
    Spelling spelling = Spelling::plain;
    bool is_request = false;
  };
  using Fields = std::vector<Field>;  // those that may tell one thing, best first
  struct FieldSet {
    Fields cpus;
    Fields nodes;
    Fields memory;
    Fields gpus;
  };
  using Count = std::optional<std::int64_t>;

  [[nodiscard]] Fields fields(std::initializer_list<const char*> names) const;
  [[nodiscard]] FieldSet requested_fields() const;
  void describe_slots(TextReader& reader);
  void describe_resources(TextReader& reader);
  [[noreturn]] void refuse(const Row& row, const Field& field, const char* expected) const;
  [[noreturn]] void refuse_cut(const Row& row, const Field& field) const;

  [[nodiscard]] Count cpus(const Row& row, bool are_slots) const;
  [[nodiscard]] Count nodes_in(const Row& row, const Field& field) const;
  Count nodes(const Row& row);
  std::int64_t nodes_or_one(const Row& row);
  Count gpus_in(const Row& row, const Field& field);
  std::int64_t gpus(const Row& row, bool are_slots);
  std::optional<double> memory(const Row& row);
  bool had_whole_nodes(const Row& row);
  Count read_slots(Row& row);
  void read_memory(const Row& row);
  void read_nodes_and_gpus(const Row& row, Count slots);

  const SacctSource& source_;
  const TraceOptions& options_;
  SacctNotes& notes_;
  FieldSet granted_;
  FieldSet requested_;
  const FieldSet* fields_ = &granted_;  // for the row being read
  WholeNodes whole_nodes_;
  Column tasks_;
  Column mapped_slots_;
  Column mapped_nodes_;
  bool slots_are_gpus_ = false;
  bool gpus_are_devices_ = false;
  std::array<bool, parts> is_added_{};
  std::array<std::string, parts> texts_;
};

}  // namespace slotsim::input
