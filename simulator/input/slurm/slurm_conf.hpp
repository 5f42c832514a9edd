#pragma once

#include "input/hosts/host_file.hpp"
#include "input/hosts/slurm_cluster.hpp"
#include "input/text/text_reader.hpp"

namespace slotsim::input {

// With `other_file_has_nodes`, a partition may name nodes that a missing included file defines. Throws InputError.
[[nodiscard]] SlurmCluster read_conf_cluster(TextReader& reader, const std::string& encoding,
                                             bool other_file_has_nodes = false);

// A host for each partition, or under `multi_host` for each node. Throws InputError.
[[nodiscard]] HostFile read_slurm_conf(TextReader& reader, const HostFileOptions& options);

}  // namespace slotsim::input
