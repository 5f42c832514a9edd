// One pass over a Batsim workload that keeps only what is used, so that memory stays in step with the jobs.
#pragma once

#include <cstddef>
#include <string>
#include <unordered_map>
#include <vector>

#include "model/job.hpp"
#include "traces/text_reader.hpp"

namespace slotsim::traces {

// Numbers stay as their text.
struct BatsimProfile {
  std::string type{};
  std::string delay{};
  std::string repeat = "1";
  std::vector<std::string> sequence{};
};

struct BatsimWorkload {
  StringList cells{};  // job by job, a cell for each key that was asked for
  std::vector<std::size_t> lines{};
  std::vector<bool> key_is_used{};
  std::unordered_map<std::string, BatsimProfile> profiles{};
};

// Throws InputError.
[[nodiscard]] BatsimWorkload parse_batsim_json(TextReader& reader, const std::vector<std::string>& job_keys);

}  // namespace slotsim::traces
