// A folder of results, read back. Every fault is an InputError that names the file.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

#include "model/errors.hpp"
#include "report/files/json.hpp"
#include "report/html/json_outline.hpp"
#include "results/stored_table.hpp"

namespace slotsim::report::html {

class StoredFiles {
 public:
  // Reads summary.json and checks its format.
  explicit StoredFiles(std::filesystem::path folder);

  [[nodiscard]] std::string kind() const;
  // At the top of summary.json, even if it is null.
  [[nodiscard]] bool has_field(const std::string& name) const { return summary_.contains(name); }

  // The part of summary.json that `shape` describes. A shape is JSON: "text", "number", "flag" or "any" (of those
  // three, or null); [shape] for a list; {"key": shape} for an object, where "key?" may be null or absent and "*" is
  // every key.
  [[nodiscard]] Json summary(std::string_view shape) const;
  // A sweep's `settings` are left out of that, and are read one at a time.
  [[nodiscard]] std::size_t settings() const { return settings_.size(); }
  [[nodiscard]] Json setting(std::size_t index, const Json& shape) const;

  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] results::StoredTable table(const std::string& name) const;

  [[nodiscard]] InputError broken_summary(const std::string& cause) const;

 private:
  [[nodiscard]] std::ifstream opened(const std::string& name) const;
  [[nodiscard]] Json parsed(const std::string& text) const;
  [[nodiscard]] Json shaped(const Json& value, const Json& shape, const std::string& path) const;
  [[nodiscard]] Json shaped_object(const Json& value, const Json& shape, const std::string& path) const;

  std::filesystem::path folder_;
  mutable std::ifstream summary_file_;
  Json summary_;
  std::vector<JsonOutline::Entry> settings_;
};

}  // namespace slotsim::report::html
