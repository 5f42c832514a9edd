// A YAML file in the making, with comments, which yaml-cpp's emitter cannot line up.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "model/errors.hpp"

namespace slotsim::setup {

class Draft {
 public:
  // `folder` is where the file will be; empty if that is not known.
  explicit Draft(std::filesystem::path folder = {}) : folder_(std::move(folder)) {}

  void line(std::string_view yaml, std::string_view remark = "");
  // Wrapped. `lead` goes before the first line, and as many blanks before the others.
  void comment(std::string_view remark, std::size_t indent = 0, std::string_view lead = "");
  void gap() { text_ += '\n'; }
  // Adds `key` and the lines of `body`, or nothing if there are none.
  void section(std::string_view key, const Draft& body);

  // Relative only for a file in or below the folder, so that they can move together.
  [[nodiscard]] std::string path(const std::string& file) const;
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::filesystem::path folder_;
  std::string text_;
};

// Each in quotes where YAML would take it for something else.
[[nodiscard]] std::string yaml_name(std::string_view name);
[[nodiscard]] std::string yaml_list(const std::vector<std::string>& names);
// The values are YAML already.
using YamlEntries = std::vector<std::pair<std::string, std::string>>;
[[nodiscard]] std::string yaml_map(const YamlEntries& entries);
// In the largest unit that holds them exactly.
[[nodiscard]] std::string yaml_seconds(double seconds);
[[nodiscard]] std::string yaml_bytes(double bytes);

// "slurm.conf:37", without the folder.
[[nodiscard]] std::string cited(const Place& place);

}  // namespace slotsim::setup
