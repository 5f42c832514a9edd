// Slurm's accounting records, from text or JSON, as a table of jobs.
#pragma once

#include <memory>
#include <set>
#include <vector>

#include "input/jobs/trace.hpp"
#include "input/slurm/sacct_demands.hpp"
#include "input/slurm/sacct_layout.hpp"
#include "input/slurm/sacct_source.hpp"
#include "input/slurm/sacct_times.hpp"

namespace slotsim::input {

class SacctTable final : public Table {
 public:
  // `format` is sacct or sacct_json. `options` must outlive the table.
  SacctTable(TextReader& reader, const TraceOptions& options, Format format = Format::sacct);

  bool next(Row& row) override;

 private:
  [[nodiscard]] bool is_step(const Row& row);
  void warn_of_cut_values(const Row& row);

  TextReader& reader_;
  std::unique_ptr<SacctSource> source_;
  SacctNotes notes_;
  SacctTimes times_;
  SacctDemands demands_;
  std::vector<std::size_t> ids_;
  std::vector<std::size_t> blank_in_steps_;
  Column name_;
  bool reads_cancelled_;
  Column partition_;  // only as submitted
  std::string partitions_;
  std::set<std::size_t> compared_columns_;  // those that a label or a filter reads
  bool warned_of_steps_ = false;
};

}  // namespace slotsim::input
