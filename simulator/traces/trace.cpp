#include "traces/trace.hpp"

#include "traces/csv_table.hpp"
#include "traces/job_columns.hpp"
#include "traces/job_rows.hpp"

namespace slotsim::traces {

Trace read_trace(const TraceOptions& options) {
  TextReader reader(options.file, options.text.encoding);
  CsvTable table(reader, options.text, expected_job_columns(options), options.fields);
  Trace trace = read_job_rows(table, options, reader);
  trace.format = "csv";
  return trace;
}

}  // namespace slotsim::traces
