#include "tests/fuzz/parsers.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <set>
#include <string>

#include "input/graph/graph_file.hpp"
#include "input/hosts/host_file.hpp"
#include "input/jobs/trace.hpp"
#include "input/site/csv_guess.hpp"
#include "input/site/file_kind.hpp"
#include "input/site/log_survey.hpp"
#include "input/site/slurm_config.hpp"
#include "input/slurm/sshare.hpp"
#include "input/text/dates.hpp"
#include "input/text/encoding.hpp"
#include "input/text/quantities.hpp"
#include "input/text/whole_text.hpp"
#include "input/text/words.hpp"
#include "model/limits.hpp"
#include "platform/platform_xml.hpp"
#include "scenario/scenario.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::fuzz {
namespace {

void expect(bool holds, const char* promise) {
  if (!holds) {
    std::fprintf(stderr, "broken promise: %s\n", promise);
    std::abort();
  }
}

template <typename Read>
void read_as_file(std::string_view input, const Read& read) {
  static const testing::Scratch scratch;
  std::filesystem::remove(scratch.path("input"));  // some file systems flush a file that is overwritten
  try {
    read(scratch.write("input", input));
  } catch (const InputError& error) {
    expect(std::string_view(error.what()).starts_with(scratch.path()), "an error names its file");
  }
}

void check_trace(const input::Trace& trace) {
  expect(std::ranges::is_sorted(trace.jobs, {}, &Job::arrival), "jobs are in arrival order");
  for (const Job& job : trace.jobs) {
    expect(job.arrival >= 0 && job.arrival <= limits::seconds, "arrivals are in range");
    expect(job.duration >= 0 && job.duration <= limits::seconds && job.slots > 0, "sizes are in range");
    expect(job.eligible < trace.constraints.size() && job.job_class < trace.classes.size(), "positions are valid");
  }
  for (const input::Constraint& constraint : trace.constraints) {
    expect(constraint.label_values.size() == trace.labels.size(), "a constraint has a value for each label");
  }
  const JobDetails& details = trace.details;
  for (const std::size_t size :
       {details.names.size(), details.requested_times.size(), details.time_limits.size(), details.input_bytes.size(),
        details.recorded_waits.size(), details.fails.size(), details.users.ids.size(), trace.demands.nodes.size()}) {
    expect(size == 0 || size == trace.jobs.size(), "a column of details is empty or whole");
  }
}

// The input's length picks the options, so that a seed stays a plain file.
void read_log(std::string_view input, input::Format format, const input::TraceOptions& special = {}) {
  const auto chosen = [&](unsigned bit) { return (input.size() >> bit & 1U) != 0; };
  input::TraceOptions options = chosen(0) ? special : input::TraceOptions{};
  options.format = chosen(1) ? format : input::Format::detect;
  options.skip_bad_rows = chosen(2);
  options.needs_durations = chosen(3);
  if (chosen(4)) {
    options.window_from = chosen(5) ? "1" : "";
    options.limit = 2;
    options.rate_factor = 0.5;
  }
  read_as_file(input, [&](const std::string& file) {
    options.file = file;
    check_trace(input::read_trace(options));
  });
}

input::TraceOptions on_a_cluster(const char* label_column = "queue") {
  return {.file = "",
          .required_labels = {{"site", label_column}},
          .resources = {{"memory"}, {"gpu", ResourceKind::devices}},
          .multi_host = true};
}

void read_hosts(std::string_view input, const std::map<std::string, std::string>& columns) {
  read_as_file(input, [&](const std::string& file) {
    input::HostFileOptions options{.file = file, .columns = columns, .multi_host = (input.size() & 2U) != 0};
    if ((input.size() & 4U) != 0) {
      options.resources = {{"memory"}, {"gpu", ResourceKind::devices}};
    }
    const HostTable table = input::read_host_file(options).table;
    std::set<std::string> names;
    for (const Host& host : table.hosts) {
      expect(!host.name.empty() && names.insert(host.name).second, "each host has a name of its own");
      expect(host.slots >= 0 && host.speed > 0 && host.weight > 0 && host.group < table.groups.size(),
             "hosts are valid");
    }
  });
}

// Such a size is within the limits and takes seconds; a larger one is refused at once.
bool names_a_slow_size(std::string_view input) {
  std::size_t digits = 0;
  for (const char letter : std::string(input) + " ") {
    if (!input::is_digit(letter) && digits >= 6 && digits <= 8) {
      return true;
    }
    digits = input::is_digit(letter) ? digits + 1 : 0;
  }
  return false;
}

// An Include must not lead the fuzzer to the machine's own files.
bool may_name_a_path(std::string_view input) {
  return input.find('/') != std::string_view::npos || input.starts_with('\x1F');
}

void read_settings(const input::SlurmConfig& config) {
  const input::SlurmConfig options = config.options("SchedulerParameters");
  const std::int64_t window = options.number("bf_window", -1, 43200).value_or(0);
  expect(window >= -1 && window <= 43200, "a number is in its range");
  expect(config.time("PriorityMaxAge").value_or(0) >= 0, "a time is not negative");
  static_cast<void>(config.is_on("PriorityFavorSmall"));
}

}  // namespace

void text(std::string_view input) {
  read_as_file(input, [](const std::string& file) {
    const std::string whole = input::read_whole_text(file, 1 << 16);
    expect(input::is_utf8(whole) && whole.find('\r') == std::string::npos, "text is UTF-8 with LF line ends");
  });
}

void quantities(std::string_view input) {
  const input::DateReadings date = input::parse_date(input);
  const std::optional<double> number = input::parse_number(input);
  for (const auto& value :
       {number, input::parse_seconds(input), input::parse_bytes(input), date.day_first, date.month_first}) {
    expect(std::isfinite(value.value_or(0)), "values are finite");
  }
  expect(!number || (number == input::parse_seconds(input) && number == input::parse_bytes(input)),
         "a unit is optional");
}

void csv(std::string_view input) { read_log(input, input::Format::csv, {.file = "", .text = {.decimal = "comma"}}); }

void swf(std::string_view input) { read_log(input, input::Format::swf, on_a_cluster("partition")); }

void sacct(std::string_view input) {
  const input::TraceOptions headless{
      .file = "", .fields = {"JobID", "JobName", "Submit", "Elapsed", "AllocTRES"}, .columns = {{"slots", "gpus"}}};
  read_log(input, input::Format::sacct, (input.size() & 64U) != 0 ? headless : on_a_cluster("Partition"));
}

void batsim(std::string_view input) {
  read_log(input, input::Format::batsim, {.file = "", .filter = {{"profile", {"p"}}}});
}

void pbs(std::string_view input) { read_log(input, input::Format::pbs, on_a_cluster()); }

void lsf(std::string_view input) { read_log(input, input::Format::lsf, on_a_cluster()); }

void grid_engine(std::string_view input) { read_log(input, input::Format::grid_engine, on_a_cluster()); }

void hosts(std::string_view input) {
  if (!may_name_a_path(input)) {
    read_hosts(input, {});
  }
}

void slurm_conf(std::string_view input) {
  if (!may_name_a_path(input) && !names_a_slow_size(input)) {
    read_hosts(input, {{"slots", input.size() % 2 == 0 ? "cpus" : "gpus"}});
  }
}

void sshare(std::string_view input) {
  read_as_file(input, [](const std::string& file) {
    std::vector<std::string> warnings;
    const std::vector<Association> tree = input::read_sshare(file, warnings);
    expect(!tree.empty() && tree.front().parent == -1, "the root comes first");
    for (int position = 1; position < std::ssize(tree); ++position) {
      const Association& one = tree[position];
      expect(one.parent >= 0 && one.parent < position && tree[one.parent].user.empty(),
             "a parent is an earlier account");
      expect(one.user.empty() || one.account == tree[one.parent].account, "a user is in its parent's account");
      expect(one.shares.value_or(0) >= 0 && one.usage >= 0 && std::isfinite(one.usage), "figures are in range");
    }
  });
}

// What `slotsim init` reads beyond the readers above.
void site_file(std::string_view input) {
  if (may_name_a_path(input) || names_a_slow_size(input)) {
    return;
  }
  read_as_file(input, [](const std::string& file) {
    input::SlurmConfig config;
    std::vector<std::string> warnings;
    switch (input::kind_of_file(file)) {
      case input::FileKind::slurm_conf:
        input::read_conf_settings(file, config, warnings);
        return read_settings(config);
      case input::FileKind::scontrol:
        input::read_shown_settings(file, config);
        return read_settings(config);
      case input::FileKind::sacct: {
        const input::SacctSurvey survey = input::survey_sacct(file);
        return expect(survey.held.jobs <= survey.jobs, "only jobs are counted");
      }
      case input::FileKind::job_table: {
        const input::CsvGuess guess = input::guess_csv_columns(file, input::RowsOf::jobs);
        for (const auto& [role, name] : guess.columns) {
          expect(std::ranges::count(guess.header.names(), name) > 0, "a guessed column is in the file");
        }
        return;
      }
      default:
        for (const char* format : {"swf", "batsim"}) {
          const std::optional<input::StatedSize> stated = input::stated_size(file, format);
          expect(!stated || stated->size > 0, "a machine has slots");
        }
    }
  });
}

void graph(std::string_view input) {
  if (names_a_slow_size(input)) {
    return;
  }
  read_as_file(input, [](const std::string& file) {
    const input::Graph read = input::read_graph(file);
    for (SetId set = 0; set < read.sets.size(); ++set) {
      const auto columns = read.sets[set];
      expect(std::ranges::adjacent_find(columns, std::greater_equal()) == columns.end(), "a row's columns rise");
      expect(columns.empty() || columns.back() < read.columns, "columns are in range");
    }
  });
}

void platform(std::string_view input) {
  // With a profile's file or a search path, the reader would leave the scratch folder.
  if (input.find("file") != std::string_view::npos || input.find("path") != std::string_view::npos) {
    return;
  }
  read_as_file(input, [&](const std::string& file) {
    const platform::PlatformXml xml = platform::read_platform_xml(file);
    expect(std::ranges::count(xml.text, '\n') <= std::ranges::count(input, '\n'), "no line is added");
  });
}

void profile(std::string_view input) {
  read_as_file(input, [&](const std::string& file) {
    const platform::Profile read =
        platform::parse_profile(input, static_cast<platform::ProfileKind>(input.size() % 5), {file, 1});
    expect(std::ranges::is_sorted(read.steps, {}, &platform::Profile::Step::time), "steps are in order");
    expect(platform::read_at(read, 1000).until > 1000, "the next step lies ahead");
  });
}

void scenario_file(std::string_view input) {
  std::string resolved;
  read_as_file(input, [&](const std::string& file) {
    resolved = scenario::to_yaml(scenario::read_scenario(scenario::load_source(file)).resolved);
  });
  if (!resolved.empty()) {  // an exception from here on is a fault
    static_cast<void>(
        scenario::read_scenario({"resolved.yaml", scenario::parse_flag_value(resolved, "resolved.yaml")}));
  }
}

}  // namespace slotsim::fuzz
