// What a job log tells of its site, beside the jobs.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "input/table/table.hpp"

namespace slotsim::input {

struct JobTally {
  std::int64_t jobs = 0;
  std::size_t first_line = 0;

  void add(std::size_t line) { first_line = jobs++ == 0 ? line : first_line; }
};
using JobTallies = std::map<std::string, JobTally>;

// Of the jobs that ran.
struct SacctSurvey {
  Header header{};
  std::int64_t jobs = 0;
  JobTallies clusters{};
  JobTallies node_lists{};
  JobTallies qos{};
  JobTallies states{};
  JobTallies resources{};  // the names in their lists of trackable resources, such as gres/gpu:a100
  JobTally held{};         // eligible some time after they were submitted
  JobTally in_reservation{};
  JobTally constrained{};
  JobTally heterogeneous{};
};

// Skips malformed rows, which are the job reader's to report. Throws InputError.
[[nodiscard]] SacctSurvey survey_sacct(const std::string& file, const std::vector<std::string>& fields = {});

struct StatedSize {
  std::string key;  // MaxProcs, MaxNodes or nb_res
  std::int64_t size = 0;
};

// The size of the machine in the header of an SWF or Batsim log. `format` is as in Trace.
[[nodiscard]] std::optional<StatedSize> stated_size(const std::string& file, const std::string& format);

}  // namespace slotsim::input
