#include "policies/options.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "model/suggestion.hpp"

namespace slotsim::policies {
namespace {

std::optional<double> parsed_number(std::string_view text) {
  if (text.starts_with('+')) {
    text.remove_prefix(1);
  }
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(number)) {
    return {};
  }
  return number;
}

[[noreturn]] void refuse_value(const OptionText& option, const std::string& wanted, const std::string& hint = "") {
  throw InputError(option.place, "'" + option.name + "' must be " + wanted + ", not '" + option.text + "'" + hint);
}

std::string quoted_list(const std::vector<std::string>& words, const std::string& last_joint) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) {
      text += i + 1 == words.size() ? last_joint : ", ";
    }
    text += "'" + words[i] + "'";
  }
  return text;
}

}  // namespace

const OptionText* find_option(const PolicySpec& spec, std::string_view name) {
  const auto found = std::ranges::find(spec.options, name, &OptionText::name);
  return found == spec.options.end() ? nullptr : &*found;
}

std::optional<std::int64_t> count_or_auto(const OptionText& option) {
  if (option.text == "auto") {
    return {};
  }
  const double number = parsed_number(option.text).value_or(0);
  if (number < 1 || number > 1e9 || number != std::floor(number)) {
    refuse_value(option, "'auto' or a whole number from 1 to 1000000000");
  }
  return static_cast<std::int64_t>(number);
}

double finite_number(const OptionText& option) {
  const std::optional<double> number = parsed_number(option.text);
  if (!number) {
    refuse_value(option, "a number");
  }
  return *number;
}

void check_number_between(const OptionText& option, int least, int most) {
  const std::optional<double> number = parsed_number(option.text);
  if (!number || *number < least || *number > most) {
    refuse_value(option, "a number from " + std::to_string(least) + " to " + std::to_string(most));
  }
}

void check_one_of(const OptionText& option, const std::vector<std::string>& choices) {
  if (std::ranges::find(choices, option.text) == choices.end()) {
    refuse_value(option, quoted_list(choices, " or "), did_you_mean(option.text, choices));
  }
}

std::vector<std::string> list_of_names(const OptionText& option) {
  std::string_view text = option.text;
  if (text.starts_with('[') && text.ends_with(']')) {
    text = text.substr(1, text.size() - 2);
  }
  if (text.find_first_of("[]{}") != std::string_view::npos) {
    refuse_value(option, "a list of names, such as [memory]");
  }
  constexpr std::string_view padding = " \"'";
  std::vector<std::string> names;
  for (std::size_t start = text.find_first_not_of(padding); start < text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    const std::string_view name = text.substr(start, end - start);
    names.emplace_back(name.substr(0, name.find_last_not_of(padding) + 1));
    start = text.find_first_not_of(padding, end + 1);
  }
  return names;
}

std::string file_name(const OptionText& option) {
  std::string name = option.text.substr(option.text.rfind('/') + 1);
  if (name.empty()) {
    refuse_value(option, "the path of a file");
  }
  return name;
}

void refuse_option(const PolicySpec& spec, const OptionText& option, const std::vector<std::string>& known) {
  std::string hint = did_you_mean(option.name, known);
  if (hint.empty()) {
    hint = "; it takes " + (known.empty() ? "none" : quoted_list(known, " and "));
  }
  throw InputError(option.place, "policy '" + title_of(spec) + "' has no option '" + option.name + "'" + hint);
}

const std::string& title_of(const PolicySpec& spec) { return spec.label.empty() ? spec.name : spec.label; }

}  // namespace slotsim::policies
