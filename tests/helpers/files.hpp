#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace slotsim::testing {

// A temporary folder that goes away with the test.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path(const std::string& name = "") const;
  // Returns the file's path.
  std::string write(const std::string& name, std::string_view content) const;
  [[nodiscard]] std::string read(const std::string& name) const;

 private:
  std::filesystem::path folder_;
};

[[nodiscard]] std::string read_file(const std::string& path);

// Public traces, platforms and graphs are not part of the project; SLOTSIM_DATA names their folder.
[[nodiscard]] bool has_public_data();
[[nodiscard]] std::string public_data(const std::string& name);

// A file of this repository.
[[nodiscard]] std::string source_file(const std::string& name);

}  // namespace slotsim::testing
