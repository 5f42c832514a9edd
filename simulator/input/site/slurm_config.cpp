#include "input/site/slurm_config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "input/hosts/slurm_cluster.hpp"
#include "input/text/text_reader.hpp"
#include "input/text/words.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"

namespace slotsim::input {
namespace {

// minutes, minutes:seconds, hours:minutes:seconds, days-hours, days-hours:minutes or days-hours:minutes:seconds.
std::optional<double> slurm_time_seconds(std::string_view text) {
  const std::size_t dash = text.find('-');
  const std::optional<std::int64_t> days = dash == std::string_view::npos ? 0 : parse_digits(text.substr(0, dash));
  std::vector<std::string_view> parts;
  split(text.substr(dash + 1), ":", parts);
  if (!days || parts.size() > 3) {
    return std::nullopt;
  }
  double seconds = static_cast<double>(*days) * 86400;
  double unit = dash != std::string_view::npos || parts.size() == 3 ? 3600 : 60;
  for (const std::string_view part : parts) {
    const std::optional<std::int64_t> count = parse_digits(part);
    if (!count) {
      return std::nullopt;
    }
    seconds += static_cast<double>(*count) * unit;
    unit /= 60;
  }
  return seconds;
}

bool bears_on_scheduling(std::string_view line) {
  constexpr std::array<std::string_view, 6> beginnings{"priority", "sched", "select", "preempt", "defmem", "topology"};
  const std::string text = lower_case(trimmed(line));
  return std::ranges::any_of(beginnings, [&](std::string_view beginning) { return text.starts_with(beginning); });
}

// The name and the value of "PriorityMaxAge          = 7-00:00:00"; no name for any other line.
std::pair<std::string_view, std::string_view> shown_setting(std::string_view line) {
  const std::size_t equals = line.find('=');
  if (equals == std::string_view::npos || equals == 0 || !is_blank(line[equals - 1]) ||
      std::ranges::any_of(trimmed(line.substr(0, equals)), is_blank)) {
    return {};
  }
  return {trimmed(line.substr(0, equals)), trimmed(line.substr(equals + 1))};
}

}  // namespace

void SlurmConfig::set(std::string_view name, std::string_view value, const Place& place) {
  settings_[lower_case(name)] = {std::string(value == "(null)" ? "" : value), place};
}

void SlurmConfig::set_all(const SlurmLine& line) {
  for (const auto& [name, value] : line.values) {
    set(name, value, line.place);
  }
}

SlurmConfig::Setting SlurmConfig::find(std::string_view name) const {
  const auto found = settings_.find(lower_case(name));
  return found == settings_.end() ? Setting{} : found->second;
}

void SlurmConfig::refuse(std::string_view name, std::string_view expected) const {
  throw InputError(place(name), fmt::format("{} must be {}, not {}", name, expected, shown(find(name).value)));
}

std::string SlurmConfig::text(std::string_view name) const { return lower_case(find(name).value); }

Place SlurmConfig::place(std::string_view name) const { return find(name).place; }

std::string SlurmConfig::quoted(std::string_view name) const {
  return fmt::format("{}={}", name, listed({find(name).value}));
}

std::optional<std::int64_t> SlurmConfig::number(std::string_view name, std::int64_t least, std::int64_t most) const {
  const std::string value = text(name);
  if (value.empty()) {
    return std::nullopt;
  }
  std::string_view digits = value;
  const std::int64_t sign = digits.starts_with('-') ? -1 : 1;
  digits.remove_prefix(sign < 0 ? 1 : 0);
  const std::int64_t scale = digits.ends_with('k') ? 1024 : 1;
  digits.remove_suffix(scale > 1 ? 1 : 0);
  const std::optional<std::int64_t> size = parse_digits(digits);
  if (!size || *size > most / scale || sign * *size * scale < least) {
    refuse(name, fmt::format("a whole number from {} to {}", least, most));
  }
  return sign * *size * scale;
}

std::optional<double> SlurmConfig::time(std::string_view name) const {
  const std::string value = text(name);
  if (value.empty()) {
    return std::nullopt;
  }
  if (value == "unlimited" || value == "infinite" || value == "-1") {
    return never;
  }
  const std::optional<double> seconds = slurm_time_seconds(value);
  if (!seconds || *seconds > limits::seconds / 2) {
    refuse(name, "a time such as 30 (minutes), 12:00:00 or 7-0 (days and hours)");
  }
  return std::ceil(*seconds / 60) * 60;
}

bool SlurmConfig::is_on(std::string_view name) const {
  const std::string value = text(name);
  const bool on = value == "yes" || value == "true" || value == "up" || value == "1";
  if (!on && !value.empty() && value != "no" && value != "false" && value != "down" && value != "0") {
    refuse(name, "YES or NO");
  }
  return on;
}

std::string SlurmConfig::one_of(std::string_view name, const std::vector<std::string>& choices) const {
  std::string value = text(name);
  if (!value.empty() && std::ranges::count(choices, value) == 0) {
    refuse(name, fmt::format("one of {}", fmt::join(choices, ", ")));
  }
  return value;
}

std::vector<std::string> SlurmConfig::items(std::string_view name) const {
  const std::string list = text(name);
  std::vector<std::string> found;
  for (const std::string_view item : slurm_items(list)) {
    found.emplace_back(trimmed(item));
  }
  return found;
}

bool SlurmConfig::has_item(std::string_view name, std::string_view item) const {
  return std::ranges::count(items(name), lower_case(item)) > 0;
}

SlurmConfig SlurmConfig::options(std::string_view name) const {
  SlurmConfig found;
  for (const std::string& item : items(name)) {
    const std::size_t equals = item.find('=');
    if (equals + 1 == item.size() && !item.empty()) {
      throw InputError(place(name), fmt::format("{} in {} has no value", shown(item), name));
    }
    // Slurm searches the list from its start.
    if (equals != std::string::npos && !found.has(item.substr(0, equals))) {
      found.set(item.substr(0, equals), item.substr(equals + 1), place(name));
    }
  }
  return found;
}

SlurmIncludes read_conf_settings(const std::string& file, SlurmConfig& config, std::vector<std::string>& warnings) {
  TextReader reader(file);
  const auto take = [&](std::string_view text, const Place& place) {
    try {
      config.set_all(parse_slurm_line(text, place));
    } catch (const InputError& error) {
      if (bears_on_scheduling(text)) {
        throw;
      }
      warnings.push_back(fmt::format("{}; the line is ignored", error.what()));
    }
  };
  return read_slurm_lines(
      reader, "", [](const SlurmLine& /*nodes*/) {}, take);
}

void read_shown_settings(const std::string& file, SlurmConfig& config) {
  TextReader reader(file);
  for (std::string_view line; reader.next_line(line);) {
    if (const auto [name, value] = shown_setting(line); !name.empty()) {
      config.set(name, value, reader.place());
    }
  }
}

bool looks_like_shown_settings(const std::vector<std::string>& first_lines) {
  return std::ranges::any_of(first_lines, [](const std::string& line) {
    return line.starts_with("Configuration data as of") || shown_setting(line).first == "SLURM_VERSION";
  });
}

}  // namespace slotsim::input
