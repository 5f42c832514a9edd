#include "input/slurm/slurm_settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "input/slurm/slurm_resources.hpp"
#include "input/text/words.hpp"
#include "model/limits.hpp"

namespace slotsim::input {
namespace {

std::string first_key(std::string_view line) {
  line = trimmed(line);
  return lower_case(line.substr(0, line.find_first_of("= \t")));
}

std::string_view without_comment(std::string_view line) {
  std::size_t mark = line.find('#');
  while (mark != std::string_view::npos && mark > 0 && line[mark - 1] == '\\') {
    mark = line.find('#', mark + 1);
  }
  return line.substr(0, mark);
}

// A line with those that a backslash joins to it.
bool next_setting(TextReader& reader, std::string& text, Place& place) {
  text.clear();
  place = {reader.file(), reader.line_number() + 1};
  for (std::string_view line; reader.next_line(line);) {
    line = without_comment(line);
    text += line.substr(0, line.find_last_not_of(" \t") + 1);
    if (!text.ends_with('\\')) {
      return true;
    }
    text.pop_back();
    if (std::ssize(text) > limits::line_bytes) {
      throw InputError(place, fmt::format("the line is longer than the limit of {} MiB", limits::line_bytes >> 20));
    }
  }
  return !text.empty();
}

// Takes what follows an equals sign. In "Nodes= State=UP" that is nothing.
std::string_view take_value(std::string_view& text, const Place& place) {
  const bool spaced = !text.empty() && is_blank(text.front());
  text = trimmed(text);
  const bool quoted = text.starts_with('"');
  const std::size_t end = quoted ? text.find('"', 1) : std::min(text.find_first_of(" \t"), text.size());
  if (end == std::string_view::npos) {
    throw InputError(place, "a quote is not closed");
  }
  const std::string_view value = quoted ? text.substr(1, end - 1) : text.substr(0, end);
  if (spaced && !quoted && value.find('=') != std::string_view::npos) {
    return {};
  }
  text = trimmed(text.substr(quoted ? end + 1 : end));
  return value;
}

SlurmLine parse_named_line(std::string_view text, const Place& place) {
  SlurmLine line = parse_slurm_line(text, place);
  if (line.name.empty()) {
    throw InputError(place, "the name after the first '=' is missing");
  }
  return line;
}

class SettingsReader {
 public:
  SettingsReader(TextReader& top, const std::string& encoding, const std::function<void(SlurmLine)>& visit,
                 const SettingVisitor& visit_setting)
      : top_(top), encoding_(encoding), visit_(visit), visit_setting_(visit_setting) {}

  [[nodiscard]] const SlurmIncludes& included() const { return included_; }

  void read(TextReader& reader) {
    reader.set_comment_marks("#");
    std::string text;
    for (Place place; next_setting(reader, text, place);) {
      const std::string key = first_key(text);
      if (key == "nodename" || key == "nodeset" || key == "partitionname" || key == "downnodes") {
        visit_(parse_named_line(text, place));
        continue;
      }
      if (visit_setting_ && key != "include" && !trimmed(text).empty()) {
        visit_setting_(text, place);
      }
      if (key == "preemptmode" || key == "returntoservice") {
        std::string_view value = std::string_view(text).substr(text.find('=') + 1);
        visit_({place, key, std::string(take_value(value, place))});
      } else if (key == "clustername") {
        cluster_ = lower_case(trimmed(std::string_view(text).substr(text.find('=') + 1)));
      } else if (key == "include") {
        include(std::string(trimmed(trimmed(text).substr(key.size()))), place);
      }
    }
  }

 private:
  void include(std::string name, const Place& place) {
    constexpr int most_includes = 200;
    if (++includes_ > most_includes) {
      throw InputError(place, fmt::format("more than {} files are included; does one include itself?", most_includes));
    }
    std::erase(name, '"');
    if (const std::size_t mark = name.find("%c"); mark != std::string::npos) {
      name.replace(mark, 2, cluster_);
    }
    // A copy taken off the cluster has its parts beside it, not under /etc.
    const std::filesystem::path folder = std::filesystem::path(top_.file()).parent_path();
    for (const std::filesystem::path& path : {folder / name, folder / std::filesystem::path(name).filename()}) {
      if (std::error_code error; std::filesystem::is_regular_file(path, error)) {
        included_.files.push_back(path);
        TextReader reader(path, encoding_);
        read(reader);
        return;
      }
    }
    included_.some_are_missing = true;
    top_.warn(place, "the included file " + shown(name) +
                         " is not there; if it defines nodes or partitions, copy it beside this one");
  }

  TextReader& top_;
  const std::string& encoding_;
  const std::function<void(SlurmLine)>& visit_;
  const SettingVisitor& visit_setting_;
  SlurmIncludes included_;
  std::string cluster_;
  int includes_ = 0;
};

}  // namespace

std::string SlurmLine::value(const std::string& key) const {
  const auto entry = values.find(key);
  return entry == values.end() ? "" : entry->second;
}

std::int64_t SlurmLine::count(const std::string& key) const {
  const std::optional<std::int64_t> number = slurm_count(value(key));
  if (!number) {
    throw InputError(place, fmt::format("{} must be a whole number up to {}, not {}", key, limits::slots_per_host,
                                        shown(value(key))));
  }
  return *number;
}

bool looks_like_slurm_conf(const std::vector<std::string>& first_lines) {
  constexpr std::array<std::string_view, 5> keys{"nodename", "partitionname", "clustername", "slurmctldhost",
                                                 "controlmachine"};
  return std::ranges::any_of(first_lines, [&](std::string_view line) {
    const std::string key = first_key(line);
    const std::string_view rest = trimmed(trimmed(line).substr(key.size()));
    return key == "include" ? rest.ends_with(".conf")
                            : rest.starts_with('=') && std::ranges::find(keys, key) != keys.end();
  });
}

SlurmLine parse_slurm_line(std::string_view text, const Place& place) {
  SlurmLine line{place, first_key(text)};
  for (text = trimmed(text); !text.empty();) {
    const std::size_t equals = text.find('=');
    const std::string_view key = trimmed(text.substr(0, equals));
    if (equals == std::string_view::npos || key.empty() || std::ranges::any_of(key, is_blank)) {
      throw InputError(place, "expected Key=Value at " + shown(text));
    }
    text.remove_prefix(equals + 1);
    line.values[lower_case(key)] = take_value(text, place);
  }
  line.name = line.values[line.kind];
  return line;
}

SlurmIncludes read_slurm_lines(TextReader& reader, const std::string& encoding,
                               const std::function<void(SlurmLine)>& visit, const SettingVisitor& visit_setting) {
  SettingsReader settings(reader, encoding, visit, visit_setting);
  settings.read(reader);
  return settings.included();
}

}  // namespace slotsim::input
