// A sweep as a Slurm job array of shards, and a merge that waits for it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace slotsim::study {

struct SlurmRequest {
  std::filesystem::path results{};
  scenario::Source source{};  // with absolute paths; the tasks run a copy, so its file may be edited meanwhile
  std::int64_t tasks = 1;
  bool optimum = true;
  int workers = 0;  // 0: the CPUs that Slurm gives each task
  std::vector<std::string> sbatch_options{};
};

struct SlurmJobs {
  std::string array{};
  std::string merge{};
  std::filesystem::path logs{};
};

// The most tasks that this cluster takes in one array. Throws InputError where there is no Slurm, else RunError.
[[nodiscard]] std::int64_t largest_slurm_array();

// Throws InputError for an option that would break the array.
void check_sbatch_options(const std::vector<std::string>& options);

// Throws RunError, with what sbatch said.
[[nodiscard]] SlurmJobs submit_to_slurm(const SlurmRequest& request);

}  // namespace slotsim::study
