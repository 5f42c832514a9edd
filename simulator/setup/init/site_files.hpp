// The files that `init` is given, by their kinds, and what is noticed while they are read.
#pragma once

#include <string>
#include <vector>

#include "input/site/file_kind.hpp"
#include "model/errors.hpp"

namespace slotsim::setup {

// A name is empty where there is no such file.
struct SiteFiles {
  std::string log{};
  input::FileKind log_kind = input::FileKind::other_log;
  std::string conf{};  // the one that includes any others
  std::vector<std::string> scontrol{};
  std::string sinfo{};
  std::string shares{};
  std::string host_table{};
  std::string platform{};

  [[nodiscard]] bool has_sacct() const { return log_kind == input::FileKind::sacct; }
  [[nodiscard]] bool describe_slurm() const { return !conf.empty() || !scontrol.empty() || !sinfo.empty(); }
};

// Throws InputError for a file of no known kind, and for two where there can be only one.
[[nodiscard]] SiteFiles sort_site_files(const std::vector<std::string>& files);

struct Findings {
  bool lenient = false;
  std::vector<std::string> warnings{};

  void warn(const Place& place, const std::string& cause) { warnings.push_back(place.describe(cause)); }
  void add(const std::vector<std::string>& more) { warnings.insert(warnings.end(), more.begin(), more.end()); }
  // Two files do not seem to belong together: an InputError, or if lenient a warning.
  void disagree(const Place& place, const std::string& cause, const std::string& lenient_way = "goes on all the same");
};

}  // namespace slotsim::setup
