#include "input/slurm/sacct_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "input/slurm/sacct_json.hpp"
#include "input/slurm/sacct_text.hpp"
#include "input/text/words.hpp"

namespace slotsim::input {
namespace {

std::unique_ptr<SacctSource> open_sacct(TextReader& reader, const TraceOptions& options, Format format) {
  if (format == Format::sacct_json || looks_like_sacct_json(reader.preview())) {
    return std::make_unique<SacctJson>(reader);
  }
  return std::make_unique<SacctText>(reader, options);
}

}  // namespace

SacctTable::SacctTable(TextReader& reader, const TraceOptions& options, Format format)
    : reader_(reader),
      source_(open_sacct(reader, options, format)),
      times_(*source_, options, notes_),
      demands_(*source_, options, notes_),
      ids_(source_->all_of({"JobID", "JobIDRaw"})),
      blank_in_steps_(source_->all_of({"Partition", "User", "Timelimit", "TimelimitRaw"})),
      name_(source_->first_of({"JobName"})),
      reads_cancelled_(options.reads_cancelled),
      partition_(options.as_submitted.value_or(false) ? source_->first_of({"Partition"}) : Column()) {
  const Header& printed = source_->header();
  std::vector<std::string> names = printed.names();
  Dialect dialect = source_->dialect();
  const auto use = [&](const char* role, std::initializer_list<const char*> fields) {
    if (const Column column = source_->first_of(fields)) {
      dialect.columns[role] = names[*column];
    }
  };
  use("id", {"JobID", "JobIDRaw"});
  use("user", {"User", "UID"});
  use("account", {"Account"});
  use("queue", {"Partition"});
  use("priority", {"Priority"});
  times_.describe(names, dialect, reader);
  demands_.describe(names, dialect, reader);
  Header header(std::move(names), printed.place());
  const auto compares = [&](const std::string& name) {
    if (const Column column = printed.find(name); column && source_->has_fixed_widths()) {
      compared_columns_.insert(*column);
      header.add_alias(name, *column);  // the printed name may be cut short
    }
  };
  for (const auto& [label, name] : options.required_labels) {
    compares(name);
  }
  for (const auto& [name, values] : options.filter) {
    compares(name);
  }
  describe(std::move(header), std::move(dialect));
}

bool SacctTable::is_step(const Row& row) {
  for (const std::size_t column : ids_) {
    const std::string_view id = row.cells[column];
    if (id.find('.') != std::string_view::npos || !is_cut_short(id)) {
      return id.find('.') != std::string_view::npos && id.find("_[") == std::string_view::npos;
    }
  }
  // The id is absent, or cut off before its dot.
  if (!blank_in_steps_.empty()) {
    return std::ranges::all_of(blank_in_steps_, [&](std::size_t column) { return row.cells[column].empty(); });
  }
  if (!std::exchange(warned_of_steps_, true)) {
    reader_.warn(row.line, fmt::format("without whole JobIDs, job steps may be counted as jobs; {}", sacct_advice));
  }
  return name_ && (row.cells[*name_] == "batch" || row.cells[*name_] == "extern");
}

void SacctTable::warn_of_cut_values(const Row& row) {
  std::erase_if(compared_columns_, [&](std::size_t column) {
    const bool is_cut = is_cut_short(row.cells[column]);
    if (is_cut) {
      reader_.warn(row.line, fmt::format("sacct has cut {} short at {}, so it will not match the whole name; {}",
                                         header().names()[column], shown(row.cells[column]), sacct_advice));
    }
    return is_cut;
  });
}

bool SacctTable::next(Row& row) {
  if (!source_->next(row)) {
    notes_.report(reader_);
    return false;
  }
  if (!row.no_job.empty() || is_step(row)) {
    row.cells.clear();
    row.no_job = "job step";
    return true;
  }
  times_.clear_false_dates(row);
  warn_of_cut_values(row);
  if (partition_ && row.cells[*partition_].find(',') != std::string_view::npos) {  // sbatch -p short,long
    partitions_ = row.cells[*partition_];
    std::ranges::replace(partitions_, ',', '|');
    row.cells[*partition_] = partitions_;
  }
  if (reads_cancelled_) {
    row.no_job = times_.complete_if_cancelled(row);
  } else {
    row.no_job = times_.why_no_job(row);
    times_.complete(row);
  }
  demands_.complete(row);
  return true;
}

}  // namespace slotsim::input
