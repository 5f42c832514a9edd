// The output of sinfo, in any format that gives the nodes' CPUs.
#pragma once

#include <string>
#include <vector>

#include "input/hosts/host_file.hpp"
#include "input/hosts/slurm_cluster.hpp"
#include "input/text/text_reader.hpp"

namespace slotsim::input {

[[nodiscard]] bool looks_like_sinfo(const std::vector<std::string>& first_lines, const HostFileOptions& options);

// Throws InputError.
[[nodiscard]] SlurmCluster read_sinfo_cluster(TextReader& reader);

// A host for each partition. A host for each node under `multi_host`, without a PARTITION column, or where
// `columns.name` is the column of nodes. Throws InputError.
[[nodiscard]] HostFile read_sinfo(TextReader& reader, const HostFileOptions& options);

}  // namespace slotsim::input
