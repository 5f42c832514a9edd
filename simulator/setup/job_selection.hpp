// Takes some jobs of a workload, in a given order, with all their columns.
#pragma once

#include <vector>

#include "model/job.hpp"

namespace slotsim::setup {

// Leaves in `values` the entries at `positions`, which may repeat. An empty column stays empty.
template <typename T>
void select_entries(std::vector<T>& values, const std::vector<JobId>& positions) {
  if (values.empty()) {
    return;
  }
  std::vector<T> selected;
  selected.reserve(positions.size());
  for (const JobId position : positions) {
    selected.push_back(values[position]);
  }
  values = std::move(selected);
}

// The same for the jobs and for every column of model/job_columns.hpp.
void select_jobs(std::vector<Job>& jobs, JobDetails& details, JobDemands& demands, const std::vector<JobId>& positions);

}  // namespace slotsim::setup
