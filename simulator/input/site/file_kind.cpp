#include "input/site/file_kind.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "input/accounting/grid_engine_table.hpp"
#include "input/accounting/lsf_table.hpp"
#include "input/accounting/pbs_table.hpp"
#include "input/hosts/host_file.hpp"
#include "input/hosts/scontrol.hpp"
#include "input/hosts/sinfo.hpp"
#include "input/jobs/batsim_table.hpp"
#include "input/jobs/swf_table.hpp"
#include "input/site/csv_guess.hpp"
#include "input/site/slurm_config.hpp"
#include "input/slurm/sacct_json.hpp"
#include "input/slurm/sacct_layout.hpp"
#include "input/slurm/sshare.hpp"
#include "input/text/words.hpp"
#include "model/suggestion.hpp"

namespace slotsim::input {
namespace {

// Settings without any node, partition or cluster name, as an included file may have.
bool has_scheduler_settings(const std::vector<std::string>& first_lines) {
  return std::ranges::any_of(first_lines, [](const std::string& line) {
    const std::string key = lower_case(trimmed(std::string_view(line).substr(0, line.find('='))));
    return line.find('=') != std::string::npos &&
           (key == "schedulertype" || key == "schedulerparameters" || key == "selecttype" || key == "prioritytype");
  });
}

std::optional<FileKind> kind_with_own_syntax(const std::vector<std::string>& first_lines) {
  if (looks_like_pbs(first_lines) || looks_like_lsf(first_lines) || looks_like_grid_engine(first_lines)) {
    return FileKind::accounting_log;
  }
  if (looks_like_json(first_lines)) {
    return looks_like_sacct_json(first_lines) ? FileKind::sacct : FileKind::other_log;
  }
  if (looks_like_swf(first_lines)) {
    return FileKind::other_log;
  }
  if (looks_like_shown_settings(first_lines) ||
      (looks_like_scontrol(first_lines) && !first_lines.front().starts_with("JobId="))) {
    return FileKind::scontrol;
  }
  if (looks_like_slurm_conf(first_lines) || has_scheduler_settings(first_lines)) {
    return FileKind::slurm_conf;
  }
  return looks_like_sshare(first_lines) ? std::optional(FileKind::sshare) : std::nullopt;
}

CsvGuess columns_if_a_table(const std::string& file, RowsOf rows) {
  try {
    return guess_csv_columns(file, rows);
  } catch (const InputError&) {
    return {};
  }
}

// Under `capacity: horizon` a job needs no times.
bool has_only_constraints(const CsvGuess& jobs) {
  const auto is_constraint = [](const std::string& name) { return name_key(name).starts_with("requires."); };
  return jobs.has("hosts") || std::ranges::any_of(jobs.header.names(), is_constraint);
}

}  // namespace

FileKind kind_of_file(const std::string& file) {
  const std::vector<std::string> first_lines = TextReader(file).preview();
  if (std::ranges::all_of(first_lines, [](const std::string& line) { return trimmed(line).empty(); })) {
    throw InputError({file}, "the file is empty");
  }
  if (is_platform_file(file)) {
    return FileKind::platform;
  }
  if (const std::optional<FileKind> kind = kind_with_own_syntax(first_lines)) {
    return *kind;
  }
  // sinfo and sacct share titles such as NodeList and Partition, but only jobs have times.
  const CsvGuess jobs = columns_if_a_table(file, RowsOf::jobs);
  const bool has_times = jobs.has("arrival") || jobs.has("duration") || jobs.has("end");
  const bool may_be_sinfo = !has_times && looks_like_sinfo(first_lines, {.file = file});
  const auto has_job_title = [](const std::string& line) {
    return line.find("JobID") != std::string::npos || line.find("Submit") != std::string::npos;
  };
  if (looks_like_sacct(first_lines, {.file = file}) && (!may_be_sinfo || has_job_title(first_lines.front()))) {
    return FileKind::sacct;
  }
  if (may_be_sinfo) {
    return FileKind::sinfo;
  }
  if (has_times || has_only_constraints(jobs)) {
    return FileKind::job_table;
  }
  if (const CsvGuess hosts = columns_if_a_table(file, RowsOf::hosts); hosts.has("name") && hosts.has("slots")) {
    return FileKind::host_table;
  }
  throw InputError({file},
                   fmt::format("this is no known kind of file (it begins with {}). Known are: a job log (sacct, "
                               "SWF, Batsim, PBS, LSF, Grid Engine, or CSV with the columns 'arrival' and "
                               "'duration'); slurm.conf; the output of scontrol, sinfo or sshare; a CSV file of "
                               "hosts with the columns 'name' and 'slots'; and a SimGrid platform",
                               shown(first_lines.front())));
}

}  // namespace slotsim::input
