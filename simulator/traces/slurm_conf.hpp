#pragma once

#include "traces/host_file.hpp"
#include "traces/text_reader.hpp"

namespace slotsim::traces {

// A host for each partition, with its nodes' CPUs or GPUs as slots. Throws InputError.
[[nodiscard]] HostTable read_slurm_conf(TextReader& reader, const HostFileOptions& options);

}  // namespace slotsim::traces
