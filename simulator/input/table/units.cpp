#include "input/table/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "input/text/words.hpp"
#include "model/job_columns.hpp"
#include "model/suggestion.hpp"

namespace slotsim::input {
namespace {

// "MiB", "min", "4KiB" or "0.001".
std::optional<Unit> parse_unit(std::string_view text, Dimension dimension) {
  text = trimmed(text);
  std::optional<double> factor = parse_number(text);
  if (!factor && dimension != Dimension::count) {
    const bool is_time = dimension == Dimension::time;
    if (const std::optional<Unit> unit = is_time ? time_unit(text) : size_unit(text)) {
      return unit;
    }
    factor = is_time ? parse_seconds(text) : parse_bytes(text);
  }
  if (!factor || *factor < 1e-18 || *factor > 1e18) {
    return std::nullopt;
  }
  const double parts = std::round(1 / *factor);
  return *factor < 1 && 1 / parts == *factor ? Unit{1, parts} : Unit{*factor};
}

// In lower case, cut at punctuation and where a capital follows a small letter. MiB stays whole.
std::vector<std::string> words_of_name(std::string_view name) {
  const auto is_small = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  std::vector<std::string> words;
  char previous = ' ';
  for (const char letter : name) {
    const auto in_word = [](char each) { return is_letter(each) || is_digit(each) || (each & 0x80) != 0; };
    const bool ends_size = letter == 'B' && !words.empty() && size_unit(words.back() + 'B');
    if (in_word(letter)) {
      if (!in_word(previous) || (is_small(previous) && is_letter(letter) && !is_small(letter) && !ends_size)) {
        words.emplace_back();
      }
      words.back() += letter;
    }
    previous = letter;
  }
  std::ranges::transform(words, words.begin(), lower_case);
  return words;
}

// Names are written in any case: memory_mib.
std::optional<Unit> unit_of_word(const std::string& word, Dimension dimension) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 15> sizes{{{"bytes", "B"},
                                                                                 {"kb", "kB"},
                                                                                 {"mb", "MB"},
                                                                                 {"gb", "GB"},
                                                                                 {"tb", "TB"},
                                                                                 {"kib", "KiB"},
                                                                                 {"mib", "MiB"},
                                                                                 {"gib", "GiB"},
                                                                                 {"tib", "TiB"},
                                                                                 {"kbytes", "kB"},
                                                                                 {"mbytes", "MB"},
                                                                                 {"gbytes", "GB"},
                                                                                 {"kilobytes", "kB"},
                                                                                 {"megabytes", "MB"},
                                                                                 {"gigabytes", "GB"}}};
  if (dimension == Dimension::time) {
    return time_unit(word);
  }
  const auto size = std::ranges::find(sizes, word, &decltype(sizes)::value_type::first);
  return size == sizes.end() || dimension == Dimension::count ? std::nullopt : size_unit(size->second);
}

// Where to cut "runtimeminutes" and "wallhrs", or 0. A short unit needs a known stem: "items" and "admin" end in one.
std::size_t start_of_joined_unit(const std::string& word, Dimension dimension) {
  constexpr std::array<std::string_view, 11> stems{"time", "mem",   "memory", "elapsed", "duration", "dur",
                                                   "wall", "clock", "run",    "wait",    "limit"};
  for (std::size_t cut = 1; cut < word.size() && !unit_of_word(word, dimension); ++cut) {
    const std::string_view stem = std::string_view(word).substr(0, cut);
    const std::string rest = word.substr(cut);
    const bool is_clear =
        rest == "hrs" || std::ranges::any_of(stems, [&](auto known) { return stem.ends_with(known); });
    if (rest.size() >= (is_clear ? 2 : 5) && unit_of_word(rest, dimension)) {
      return cut;
    }
  }
  return 0;
}

std::vector<std::string> words_and_units(std::string_view name, Dimension dimension) {
  std::vector<std::string> words;
  for (const std::string& word : words_of_name(name)) {
    const std::size_t cut = start_of_joined_unit(word, dimension);
    if (cut > 0) {
      words.push_back(word.substr(0, cut));
    }
    words.push_back(word.substr(cut));
  }
  return words;
}

// The "min" of run_min_total. As the first word it is a minimum.
std::string possible_time_unit(const std::vector<std::string>& words) {
  const auto word = std::find_if(words.begin() + 1, words.end(), [](const std::string& each) {
    const std::optional<Unit> unit = time_unit(each);
    return unit && unit->of(1) != 1;
  });
  return word == words.end() ? "" : *word;
}

std::string joined_words(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) {
    text += word;
  }
  return text;
}

bool has_column_of_words(const Header& header, const std::string& words) {
  return std::ranges::any_of(header.names(),
                             [&](const std::string& name) { return joined_words(words_of_name(name)) == words; });
}

}  // namespace

std::string unit_fault(const std::string& key, const std::string& text, const std::vector<Resource>& resources,
                       RowsOf rows) {
  std::map<std::string, Dimension> dimensions;
  for (const JobColumn& column : job_columns()) {
    if (rows == RowsOf::jobs && (column.is_time() || column.kind == CellKind::bytes)) {
      dimensions.emplace(column.name, column.is_time() ? Dimension::time : Dimension::size);
    }
  }
  for (const Resource& resource : resources) {
    dimensions[resource.name] = resource.has_devices() ? Dimension::count : Dimension::size;
  }
  const auto entry = dimensions.find(key);
  if (entry == dimensions.end()) {
    std::vector<std::string> keys;
    keys.reserve(dimensions.size());
    for (const auto& [known, dimension] : dimensions) {
      keys.push_back(known);
    }
    return fmt::format("{} under 'units' is not {}a declared resource{}{}", shown(key),
                       rows == RowsOf::jobs ? "a column of times or " : "", did_you_mean(key, keys),
                       keys.empty() ? "" : " (it takes: " + listed(keys) + ")");
  }
  if (parse_unit(text, entry->second)) {
    return "";
  }
  constexpr std::array fitting{"a time: use ns, us, ms, s, min, h or d, or a number of seconds",
                               "an amount: use a size such as MB or GiB, or a factor above 0",
                               "a count of devices: use a factor above 0, such as 0.001"};
  return fmt::format("the unit {} does not fit '{}', which is {}", shown(text), key,
                     fitting.at(static_cast<std::size_t>(entry->second)));
}

void check_units(const Units& units, const std::vector<Resource>& resources, RowsOf rows, const std::string& file) {
  for (const auto& [key, text] : units) {
    if (const std::string fault = unit_fault(key, text, resources, rows); !fault.empty()) {
      throw InputError({file}, fault);
    }
  }
}

std::optional<Unit> given_unit(const Units& units, const std::string& key, Dimension dimension) {
  const auto entry = units.find(key);
  return entry == units.end() ? std::nullopt : parse_unit(entry->second, dimension);
}

NameWithUnit split_unit(const Header& header, std::size_t column, Dimension dimension) {
  const std::string& name = header.names()[column];
  std::vector<std::string> words = words_and_units(name, dimension);
  if (words.empty() || name.find(":m") != std::string::npos) {  // "h:m:s" is a layout
    return {joined_words(words)};
  }
  if (dimension == Dimension::time && joined_words(words) == "timelimitraw") {  // Slurm's, in minutes
    return {joined_words(words), time_unit("min")};
  }
  const auto is_in_brackets = [lower = lower_case(name)](const std::string& word) {
    return lower.find('(' + word + ')') != std::string::npos || lower.find('[' + word + ']') != std::string::npos;
  };
  // Before the last word, "min" and "second" mean other things: min_runtime.
  const auto is_unit = [&](const std::string& word) {
    const bool is_plain = word == "ms" || word == "hr" || (word.size() > 3 && word.ends_with("sec")) ||
                          (word.size() > 2 && word.ends_with('s')) || dimension == Dimension::size ||
                          is_in_brackets(word);
    return unit_of_word(word, dimension) && (is_plain || (&word == &words.back() && words.size() + word.size() > 2));
  };
  const auto last_unit = std::find_if(words.rbegin(), words.rend(), is_unit);
  if (last_unit == words.rend()) {
    const bool is_uneven = dimension == Dimension::time && (words.back() == "months" || words.back() == "years");
    return {joined_words(words), std::nullopt, is_uneven ? words.back() + " differ in length" : "",
            dimension == Dimension::time ? possible_time_unit(words) : ""};
  }
  const std::string word = std::exchange(*last_unit, "max");
  const std::string maximum = joined_words(words);
  const auto after = words.erase(std::prev(last_unit.base()));
  if (after != words.begin() && *std::prev(after) == "in") {
    words.erase(std::prev(after));
  }
  NameWithUnit parts{joined_words(words), unit_of_word(word, dimension)};
  if (word == "min" && (has_column_of_words(header, maximum) || has_column_of_words(header, parts.stem + "max"))) {
    parts.doubt = "'min' could be minutes, or a minimum beside the file's maximum";
  } else if (const std::size_t bracket = name.find_last_of("([");
             bracket != std::string::npos && name.find_first_of("0123456789", bracket) != std::string::npos) {
    parts.doubt = "a number stands beside it";
  }
  return parts;
}

std::optional<Unit> named_unit(const Header& header, std::size_t column, const std::string& key, Dimension dimension) {
  const NameWithUnit name = split_unit(header, column, dimension);
  if (!name.doubt.empty()) {
    throw InputError(
        header.place(),
        fmt::format("the unit of the column {} is not clear, since {}; set it, as in 'units: {{{}: {}}}'",
                    shown(header.names()[column]), name.doubt, key, dimension == Dimension::time ? "min" : "MiB"));
  }
  return name.unit;
}

}  // namespace slotsim::input
