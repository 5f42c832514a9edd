// Result files are written whole or not at all: they gather in a hidden folder and move into place together.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "support/output_file.hpp"

namespace slotsim::support {

// Throws InputError if a file of one of these names could not be put in the folder, or would replace an input.
void check_result_names(const std::filesystem::path& folder, const std::vector<std::string>& names,
                        const std::vector<std::string>& inputs);

class ResultFolder {
 public:
  // Throws InputError if the folder cannot be written. `inputs` are files that no result may replace.
  ResultFolder(std::filesystem::path folder, std::vector<std::string> inputs);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();  // drops what was not committed

  // `create` checks too; this can come before the work.
  void check_names(const std::vector<std::string>& names) const { check_result_names(folder_, names, inputs_); }
  [[nodiscard]] OutputFile create(const std::string& name);
  void write(const std::string& name, std::string_view content);

  // `is_stale` picks earlier results that would otherwise pass for part of these.
  void commit(const std::function<bool(const std::filesystem::path&)>& is_stale = {});

  [[nodiscard]] const std::filesystem::path& path() const { return folder_; }
  // Where the files are until `commit`.
  [[nodiscard]] const std::filesystem::path& staging() const { return staging_; }

 private:
  void remove_abandoned_staging() const;

  std::filesystem::path folder_;
  std::filesystem::path staging_;
  std::vector<std::string> inputs_;
  std::vector<std::filesystem::path> made_folders_;  // innermost first
  std::vector<std::string> names_;
  int staging_lock_ = -1;
};

}  // namespace slotsim::support
