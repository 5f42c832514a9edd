// What a Slurm queue and multifactor priority need beside the jobs that run.
#pragma once

#include "setup/problem.hpp"

namespace slotsim::setup {

// Reads the shares, and warns of the users that they leave out.
void add_shares(const Queue& queue, Problem& problem);
// Warns of settings for partitions that do not exist.
void check_partition_names(const Queue& queue, Problem& problem);

// The jobs that were cancelled while they waited, from `jobs.cancelled` or from an sacct dump itself. Null if there
// are none.
[[nodiscard]] std::shared_ptr<const Instance> cancelled_jobs(const input::TraceOptions& options, InputFiles& files,
                                                             Problem& problem);

}  // namespace slotsim::setup
