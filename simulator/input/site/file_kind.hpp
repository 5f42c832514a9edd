// What a file is, told from its content.
#pragma once

#include <cstdint>
#include <string>

namespace slotsim::input {

enum class FileKind : std::uint8_t {
  job_table,       // CSV
  sacct,           // text or JSON
  accounting_log,  // PBS, LSF or Grid Engine
  other_log,       // SWF or Batsim
  slurm_conf,      // or a part of one
  scontrol,        // nodes, partitions, the configuration, or several of them
  sinfo,
  sshare,
  host_table,
  platform,
};

// Throws InputError for a file of no known kind.
[[nodiscard]] FileKind kind_of_file(const std::string& file);

}  // namespace slotsim::input
