// The syntax of slurm.conf: lines of Key=Value, with comments, quotes, continued lines and included files.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "input/text/text_reader.hpp"
#include "model/errors.hpp"

namespace slotsim::input {

struct SlurmLine {
  Place place{};
  std::string kind{};                           // the first key: nodename, partitionname and so on
  std::string name{};                           // its value
  std::map<std::string, std::string> values{};  // by key, in lower case

  // Empty if the line has no such key.
  [[nodiscard]] std::string value(const std::string& key) const;
  // Throws InputError unless it is a whole number, up to limits::slots_per_host.
  [[nodiscard]] std::int64_t count(const std::string& key) const;
};

[[nodiscard]] bool looks_like_slurm_conf(const std::vector<std::string>& first_lines);

// Any line of Key=Value pairs. Throws InputError.
[[nodiscard]] SlurmLine parse_slurm_line(std::string_view text, const Place& place);

struct SlurmIncludes {
  std::vector<std::string> files{};
  bool some_are_missing = false;
};

using SettingVisitor = std::function<void(std::string_view text, const Place& place)>;

// Visits the lines that bear on the capacity of nodes and partitions, in order. `visit_setting` gets the lines that
// set something for the whole cluster, unparsed. Throws InputError.
SlurmIncludes read_slurm_lines(TextReader& reader, const std::string& encoding,
                               const std::function<void(SlurmLine)>& visit, const SettingVisitor& visit_setting = {});

}  // namespace slotsim::input
