#pragma once

#include "traces/host_file.hpp"
#include "traces/text_reader.hpp"

namespace slotsim::traces {

// A host a row. Throws InputError.
[[nodiscard]] HostTable read_host_csv(TextReader& reader, const HostFileOptions& options);

}  // namespace slotsim::traces
