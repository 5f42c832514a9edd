// Runs, sweeps and plans write files of the same names, so one in the folder of another would leave a mixture.
#pragma once

#include <filesystem>
#include <string>

namespace slotsim::cli {

// Throws InputError if the folder holds results of another kind.
void check_folder_kind(const std::filesystem::path& folder, const std::string& kind);

// The usual folder, or one beside it named for `kind` where the usual one holds another kind.
[[nodiscard]] std::filesystem::path folder_for_kind(const std::filesystem::path& usual, const std::string& kind);

}  // namespace slotsim::cli
