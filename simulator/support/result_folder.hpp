// Result files are written whole or not at all: they gather in a hidden folder and move into place together.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "support/output_file.hpp"

namespace slotsim::support {

class ResultFolder {
 public:
  // Throws InputError if the folder cannot be written. `inputs` are files that no result may replace.
  ResultFolder(std::filesystem::path folder, std::vector<std::string> inputs);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();  // drops what was not committed

  // Throws InputError if a file of this name could not be put in place. `create` checks too; this can come early.
  void check_name(const std::string& name) const;
  [[nodiscard]] OutputFile create(const std::string& name);
  void write(const std::string& name, std::string_view content);

  // `is_stale` picks earlier results that would otherwise pass for part of these.
  void commit(const std::function<bool(const std::filesystem::path&)>& is_stale = {});

  [[nodiscard]] const std::filesystem::path& path() const { return folder_; }
  // Where the files are until `commit`.
  [[nodiscard]] const std::filesystem::path& staging() const { return staging_; }

 private:
  [[nodiscard]] bool is_input(const std::filesystem::path& file) const;
  void remove_abandoned_staging() const;

  std::filesystem::path folder_;
  std::filesystem::path staging_;
  std::vector<std::string> inputs_;
  std::vector<std::filesystem::path> made_folders_;  // innermost first
  std::vector<std::string> names_;
  int staging_lock_ = -1;
};

}  // namespace slotsim::support
