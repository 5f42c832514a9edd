// Job logs of any format. A trace does not depend on the hosts, so a sweep reads it once.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "input/text/text_options.hpp"
#include "model/errors.hpp"
#include "model/job.hpp"

namespace slotsim::input {

enum class Format : std::uint8_t { detect, csv, swf, sacct, batsim, sacct_json, pbs, lsf, grid_engine };

// Each member is the scenario key of that name under `jobs`, unless it says otherwise.
struct TraceOptions {
  std::string file;
  Format format = Format::detect;
  TextOptions text{};
  std::vector<std::string> fields{};  // the columns of a file without a header
  // From a name in model/job_columns.hpp to a column of the file.
  // For sacct, `slots` may also be "gpus".
  std::map<std::string, std::string> columns{};
  std::map<std::string, std::string> required_labels{};  // `columns.requires`: from a host label to a column
  DateOrder date_order = DateOrder::unknown;             // day-first or month-first
  bool skip_bad_rows = false;
  bool needs_durations = true;  // false under horizon, where arrival and duration columns may be absent

  // What-if controls, applied in this order.
  std::map<std::string, std::vector<std::string>> filter{};  // keeps rows whose column has one of these values
  std::string window_from{};            // `window.from`: a date, or a time after the first arrival; empty: no limit
  std::string window_until{};           // `window.until`, exclusive
  std::optional<std::int64_t> limit{};  // the first jobs in arrival order
  double rate_factor = 1;               // 2 halves the gaps between arrivals

  std::vector<Resource> resources{};                                   // the scenario's
  std::map<std::string, std::vector<std::string>> resource_columns{};  // `columns.resources`: their product
  std::map<std::string, std::string> units{};  // from a column's role, or a resource, to the unit of a bare number
  bool multi_host = false;                     // the scenario's
  bool reads_priorities = false;               // some queue has `priority: column`

  // For sacct: take jobs by what they asked for, not what they got. Unless it is set, `queue.order: slurm` sets it.
  std::optional<bool> as_submitted{};
  std::vector<std::int64_t> node_sizes{};  // in CPUs, to tell a job that had whole nodes
  std::string cancelled{};                 // a CSV file of the jobs that were cancelled while they waited
  bool reads_cancelled = false;            // no key: read those jobs of an sacct dump in place of the others

  bool operator==(const TraceOptions&) const = default;
};

// Cells as in the native format: values joined by '|', empty for no constraint, "(none)" for no host.
struct Constraint {
  std::string hosts{};
  std::vector<std::string> label_values{};  // one for each of Trace::labels
  std::size_t first_line = 0;
};

struct LeftOut {
  std::string reason;
  std::int64_t rows = 0;
  std::vector<std::size_t> first_lines{};
  bool by_request = false;  // through `filter`, `window` or `limit`
};

struct Trace {
  std::string format{};
  std::vector<Job> jobs{};  // in arrival order, ties in file order; `eligible` is a position in `constraints`
  JobDetails details{};
  std::vector<std::string> classes{"all"};
  std::vector<std::string> labels{};
  std::vector<Constraint> constraints{};  // distinct, and each used by some job
  double origin = 0;                      // taken off every arrival: dates and epoch times are moved to start at 0
  std::vector<LeftOut> left_out{};        // every row is a job or is counted here
  std::vector<std::string> warnings{};
  JobDemands demands{};
  bool fixed_durations = false;        // the jobs take as long on any host, as Batsim's delays do
  std::vector<std::uint32_t> lines{};  // where each job is in the file
};

// Throws InputError.
[[nodiscard]] Trace read_trace(const TraceOptions& options);

}  // namespace slotsim::input
