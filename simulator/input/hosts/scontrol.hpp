// The output of `scontrol show nodes`, of `scontrol show partition`, or of both; with or without --oneliner.
#pragma once

#include <string>
#include <vector>

#include "input/hosts/host_file.hpp"
#include "input/hosts/slurm_cluster.hpp"
#include "input/text/text_reader.hpp"

namespace slotsim::input {

// Also true of other output of scontrol, which `read_scontrol` refuses with the command to use.
[[nodiscard]] bool looks_like_scontrol(const std::vector<std::string>& first_lines);

// As if the files were one. Warnings go to the first. Throws InputError.
[[nodiscard]] SlurmCluster read_scontrol_cluster(const std::vector<TextReader*>& readers);

// A host for each partition, or under `multi_host` for each node. Throws InputError.
[[nodiscard]] HostFile read_scontrol(TextReader& reader, const HostFileOptions& options);

}  // namespace slotsim::input
