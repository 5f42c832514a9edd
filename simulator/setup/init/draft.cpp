#include "setup/init/draft.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "input/text/words.hpp"

namespace slotsim::setup {
namespace {

bool is_control_letter(char letter) { return static_cast<unsigned char>(letter) < ' ' || letter == '\x7F'; }

// A line break in a file's name would end the comment.
std::string on_one_line(std::string_view remark) {
  std::string text(remark);
  std::ranges::replace_if(text, is_control_letter, '?');
  return text;
}

using NamedUnit = std::pair<double, std::string_view>;

std::string in_largest_unit(double number, std::span<const NamedUnit> units) {
  for (const auto& [size, name] : units) {
    if (number > 0 && std::fmod(number, size) == 0) {
      return fmt::format("{:.0f}{}", number / size, name);
    }
  }
  return fmt::format("{}", number);
}

}  // namespace

void Draft::line(std::string_view yaml, std::string_view remark) {
  constexpr std::size_t remark_column = 38;
  text_ += remark.empty() ? fmt::format("{}\n", yaml)
                          : fmt::format("{:<{}}  # {}\n", yaml, remark_column, on_one_line(remark));
}

void Draft::comment(std::string_view remark, std::size_t indent, std::string_view lead) {
  constexpr std::size_t width = 116;
  const std::string whole = on_one_line(remark);
  std::vector<std::string_view> words;
  input::split_words(whole, words);
  std::string row = fmt::format("{:{}}#{}", "", indent, lead);
  const std::size_t margin = row.size();
  for (const std::string_view word : words) {
    if (row.size() > margin && row.size() + word.size() >= width) {
      line(row);
      row = fmt::format("{:{}}#{:{}}", "", indent, "", lead.size());
    }
    row.append(" ").append(word);
  }
  line(row);
}

void Draft::section(std::string_view key, const Draft& body) {
  if (!body.text_.empty()) {
    line(key);
    text_ += body.text_;
  }
}

std::string Draft::path(const std::string& file) const {
  const std::filesystem::path given = std::filesystem::absolute(file);
  const std::filesystem::path whole = std::filesystem::weakly_canonical(given.parent_path()) / given.filename();
  const std::filesystem::path relative =
      folder_.empty() ? folder_ : whole.lexically_relative(std::filesystem::weakly_canonical(folder_));
  return yaml_name((relative.empty() || *relative.begin() == ".." ? whole : relative).string());
}

std::string yaml_name(std::string_view name) {
  constexpr std::array<std::string_view, 7> reserved{"null", "true", "false", "yes", "no", "on", "off"};
  const auto is_plain = [](char letter) {
    return input::is_letter(letter) || input::is_digit(letter) ||
           std::string_view("_-./").find(letter) != std::string::npos;
  };
  if (!name.empty() && (input::is_letter(name.front()) || name.front() == '/') && std::ranges::all_of(name, is_plain) &&
      std::ranges::count(reserved, input::lower_case(name)) == 0) {
    return std::string(name);
  }
  std::string text = "\"";
  for (const char letter : name) {
    if (is_control_letter(letter)) {
      text += fmt::format("\\x{:02X}", static_cast<int>(letter));
    } else {
      text.append(letter == '"' || letter == '\\' ? "\\" : "").push_back(letter);
    }
  }
  return text + '"';
}

std::string yaml_list(const std::vector<std::string>& names) {
  std::vector<std::string> items(names.size());
  std::ranges::transform(names, items.begin(), yaml_name);
  return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string yaml_map(const YamlEntries& entries) {
  std::string text;
  for (const auto& [key, value] : entries) {
    text += fmt::format("{}{}: {}", text.empty() ? "" : ", ", yaml_name(key), value);
  }
  return "{" + text + "}";
}

std::string yaml_seconds(double seconds) {
  constexpr std::array<NamedUnit, 4> units{{{86400, "d"}, {3600, "h"}, {60, "min"}, {1, "s"}}};
  return in_largest_unit(seconds, units);
}

std::string yaml_bytes(double bytes) {
  constexpr std::array<NamedUnit, 3> units{{{0x1p30, "GiB"}, {0x1p20, "MiB"}, {1e9, "GB"}}};
  return in_largest_unit(bytes, units);
}

std::string cited(const Place& place) {
  const std::string name = std::filesystem::path(place.file).filename();
  return place.line == 0 ? name : fmt::format("{}:{}", name, place.line);
}

}  // namespace slotsim::setup
