// A sweep as a Slurm job array of shards, and a merge that waits for it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace slotsim::study {

struct SbatchOptions {
  std::vector<std::string> words{};  // to pass on: without --clusters, and without --quiet, which hides a job's id
  std::string clusters{};            // from --clusters, or else from the environment
};

// Reads the words as sbatch would. Throws InputError for one that would break the array.
[[nodiscard]] SbatchOptions read_sbatch_options(const std::vector<std::string>& words);

struct SlurmRequest {
  std::filesystem::path results{};
  scenario::Source source{};  // with absolute paths; the tasks run a copy, so its file may be edited meanwhile
  std::int64_t tasks = 1;
  bool optimum = true;
  int workers = 0;  // 0: the CPUs that Slurm gives each task
  SbatchOptions sbatch{};
  std::vector<std::string> program{};  // the words that start slotsim; none for this executable
};

struct SlurmJobs {
  std::string array{};
  std::string merge{};
  std::string cluster{};  // empty for the local one
  std::filesystem::path logs{};
};

// The most tasks that each of the clusters takes in one array. Throws InputError where there is no Slurm, else
// RunError.
[[nodiscard]] std::int64_t largest_slurm_array(const SbatchOptions& options);

// Throws RunError, with what sbatch said.
[[nodiscard]] SlurmJobs submit_to_slurm(const SlurmRequest& request);

}  // namespace slotsim::study
