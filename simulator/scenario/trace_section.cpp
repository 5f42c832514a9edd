#include "input/table/units.hpp"
#include "model/job_columns.hpp"
#include "scenario/sections.hpp"

namespace slotsim::scenario {
namespace {

void read_trace_columns(Fields& fields, const Scenario& scenario, input::TraceOptions& options) {
  for (const JobColumn& native : job_columns()) {
    const std::string name(native.name);
    if (const auto column = fields.optional(name)) {
      options.columns[name] = column->text();
    }
  }
  if (const auto resources = fields.optional("resources")) {
    options.resource_columns = read_resource_columns(*resources, scenario);
  }
  if (const auto labels = fields.optional("requires")) {
    for (const Value& entry : labels->entries()) {
      options.required_labels[entry.node().key] = entry.text();
    }
  }
}

input::Units read_job_units(Fields& jobs, const Scenario& scenario) {
  input::Units units;
  if (const auto map = jobs.optional("units")) {
    for (const Value& entry : map->entries()) {
      const std::string& key = entry.node().key;
      const std::string fault =
          input::unit_fault(key, units[key] = entry.text(), scenario.resources, input::RowsOf::jobs);
      if (!fault.empty()) {
        entry.key_fault(fault);
      }
    }
  }
  return units;
}

void read_what_if(Fields& jobs, input::TraceOptions& options) {
  if (const auto filter = jobs.optional("filter")) {
    for (const Value& entry : filter->entries()) {
      options.filter[entry.node().key] = entry.texts();
    }
  }
  if (const auto window = jobs.optional("window")) {
    window->fields([&](Fields& fields) {
      if (const auto from = fields.optional("from")) {
        options.window_from = from->text();
      }
      if (const auto until = fields.optional("until")) {
        options.window_until = until->text();
      }
    });
  }
  if (const auto limit = jobs.optional("limit")) {
    options.limit = limit->integer(0, limits::jobs);
  }
  if (const auto rate = jobs.optional("rate_factor")) {
    options.rate_factor = rate->number(factor);
  }
}

void read_slurm_keys(Fields& jobs, input::TraceOptions& options) {
  if (const auto as_submitted = jobs.optional("as_submitted")) {
    options.as_submitted = as_submitted->flag();
  }
  if (const auto sizes = jobs.optional("node_sizes")) {
    for (const Value& size : sizes->items()) {
      options.node_sizes.push_back(size.integer(1, limits::slots_per_host));
    }
  }
  if (const auto cancelled = jobs.optional("cancelled")) {
    options.cancelled = cancelled->file();
  }
}

}  // namespace

input::TextOptions read_text_options(Fields& fields) {
  input::TextOptions options;
  if (const auto encoding = fields.optional("encoding")) {
    options.encoding = encoding->text();
  }
  if (const auto delimiter = fields.optional("delimiter")) {
    options.delimiter = delimiter->text();
  }
  if (const auto decimal = fields.optional("decimal")) {
    options.decimal = decimal->choice({"point", "comma"}) == 0 ? "point" : "comma";
  }
  return options;
}

input::TraceOptions read_trace_options(Fields& jobs, const Scenario& scenario) {
  input::TraceOptions options;
  options.needs_durations = scenario.rules.capacity == Capacity::concurrent;
  options.resources = scenario.resources;
  options.multi_host = scenario.rules.multi_host;
  options.units = read_job_units(jobs, scenario);
  if (const auto file = jobs.required("file", "the job log to read")) {
    options.file = file->file();
  }
  if (const auto format = jobs.optional("format")) {
    options.format = format->one_of<input::Format>(
        {"auto", "csv", "swf", "sacct", "batsim", "sacct-json", "pbs", "lsf", "grid-engine"});
  }
  options.text = read_text_options(jobs);
  if (const auto names = jobs.optional("fields")) {
    options.fields = names->texts();
  }
  if (const auto columns = jobs.optional("columns")) {
    columns->fields([&](Fields& fields) { read_trace_columns(fields, scenario, options); });
  }
  if (const auto order = jobs.optional("date_order")) {
    options.date_order = order->one_of<input::DateOrder>({"auto", "day-first", "month-first"});
  }
  if (const auto skip = jobs.optional("skip_bad_rows")) {
    options.skip_bad_rows = skip->flag();
  }
  read_what_if(jobs, options);
  read_slurm_keys(jobs, options);
  return options;
}

}  // namespace slotsim::scenario
