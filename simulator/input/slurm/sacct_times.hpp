// When a job of sacct arrived, whether it ran, and for how long.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/jobs/trace.hpp"
#include "input/slurm/sacct_source.hpp"
#include "input/table/cell_parser.hpp"

namespace slotsim::input {

class SacctTimes {
 public:
  SacctTimes(const SacctSource& source, const TraceOptions& options, SacctNotes& notes);

  // Names the columns of the times in `dialect`, and adds to `names` the one that `complete` appends.
  // Throws InputError if the dump has too few times.
  void describe(std::vector<std::string>& names, Dialect& dialect, TextReader& reader);

  // Empties the cells that hold Slurm's stand-ins for an unknown date. The next two rely on it.
  void clear_false_dates(Row& row) const;
  // Empty for a job that ran and has ended.
  [[nodiscard]] std::string_view why_no_job(const Row& row) const;
  // For TraceOptions::reads_cancelled, in place of `why_no_job` and `complete`. Empty for a job that was eligible to
  // start until it was cancelled, whose duration is then that time.
  [[nodiscard]] std::string_view complete_if_cancelled(Row& row);
  // Leaves the job's arrival, duration and limit in the columns that `describe` has named.
  void complete(Row& row);

 private:
  [[nodiscard]] bool took_no_time(const Row& row) const;
  [[nodiscard]] bool was_given_no_nodes(const Row& row, std::string_view state) const;
  [[nodiscard]] bool never_started(const Row& row, std::string_view state) const;
  std::optional<double> seconds_between(const Row& row, std::size_t earlier, std::size_t later);
  bool is_before(const Row& row, Column earlier, Column later);
  void choose_arrival(Row& row);
  std::optional<double> run_time_from_dates(Row& row);
  void mend_duration(Row& row, std::size_t column);
  void mend_limits(Row& row);

  const SacctSource& source_;
  const TraceOptions& options_;
  SacctNotes& notes_;
  CellParser parser_;
  std::vector<std::size_t> dates_;
  std::vector<std::size_t> durations_;
  Column allocated_nodes_;
  Column cpus_;
  Column id_;
  Column state_;
  Column submit_;
  Column eligible_;
  Column start_;
  Column end_;
  Column suspended_;
  Column limit_;
  Column limit_minutes_;
  Column node_list_;
  Column allocation_;
  bool chooses_arrival_ = false;
  bool adds_duration_ = false;
  std::string duration_text_;
  std::string suspended_text_;
  std::string limit_text_;
  std::string minutes_text_;
};

}  // namespace slotsim::input
