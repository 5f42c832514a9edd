#include "input/slurm/node_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "input/text/words.hpp"
#include "model/limits.hpp"

namespace slotsim::input {
namespace {

struct NumberRange {
  std::int64_t first = 0;
  std::int64_t last = 0;
  std::size_t digits = 0;  // with leading zeros
};

// A name is a chain of these.
struct NamePart {
  std::string_view text;
  std::vector<NumberRange> numbers{};  // in brackets after the text
};

constexpr std::size_t longest_node_name = 128;

std::vector<NumberRange> parse_ranges(std::string_view text, const Place& place) {
  std::vector<std::string_view> items;
  split(text, ",", items);
  std::vector<NumberRange> ranges;
  for (const std::string_view item : items) {
    const std::string_view low = trimmed(item.substr(0, item.find('-')));
    const auto first = parse_digits(low);
    const auto last = parse_digits(trimmed(item.substr(item.find('-') + 1)));
    if (!first || !last || *last < *first) {
      throw InputError(place, shown(item) + " in a list of nodes is not a number or a rising range such as 001-087");
    }
    ranges.push_back({*first, *last, low.size()});
  }
  return ranges;
}

// Takes one name, with its brackets, off the front of the list.
std::vector<NamePart> take_pattern(std::string_view& list, const Place& place) {
  std::vector<NamePart> parts;
  for (std::size_t length = 0;;) {
    const std::size_t end = std::min(list.find_first_of("[], "), list.size());
    parts.push_back({list.substr(0, end)});
    list.remove_prefix(end);
    if (length += end; length > longest_node_name) {
      throw InputError(place, fmt::format("a node's name is longer than the limit of {} letters", longest_node_name));
    }
    if (!list.starts_with('[') && !list.starts_with(']')) {
      list.remove_prefix(list.empty() ? 0 : 1);
      return parts;
    }
    const std::size_t close = list.find(']');
    if (close == 0 || close == std::string_view::npos) {
      throw InputError(place, "the brackets of a list of nodes do not match at " + shown(list));
    }
    parts.back().numbers = parse_ranges(list.substr(1, close - 1), place);
    length += std::ranges::max(parts.back().numbers, {}, &NumberRange::digits).digits;
    list.remove_prefix(close + 1);
  }
}

double count_names(const std::vector<NamePart>& parts) {
  double names = 1;
  for (const NamePart& part : parts) {
    double numbers = 0;
    for (const NumberRange& range : part.numbers) {
      numbers += static_cast<double>(range.last - range.first) + 1;
    }
    names *= std::max(numbers, 1.0);
  }
  return names;
}

void spell_out(const std::vector<NamePart>& parts, std::size_t index, std::string& name,
               const std::function<void(const std::string&)>& visit) {
  name += parts[index].text;
  if (index + 1 == parts.size() && !name.empty()) {
    visit(name);
  }
  const std::size_t length = name.size();
  for (const NumberRange& range : parts[index].numbers) {
    for (std::int64_t step = 0; step <= range.last - range.first; ++step) {
      const std::string number = std::to_string(range.first + step);
      name.resize(length);
      name.append(range.digits - std::min(range.digits, number.size()), '0').append(number);
      spell_out(parts, index + 1, name, visit);
    }
  }
}

// A name around its last number. Without one that brackets can hold, it is all prefix.
struct NumberedName {
  std::string_view prefix;
  std::string_view number{};
  std::string_view suffix{};
};

NumberedName split_at_number(std::string_view name) {
  constexpr std::string_view digits = "0123456789";
  const std::size_t end = name.find_last_of(digits) + 1;
  const std::size_t begin = name.substr(0, end).find_last_not_of(digits) + 1;
  const std::string_view number = name.substr(begin, end - begin);
  return number.empty() || number.size() > 9 ? NumberedName{name}
                                             : NumberedName{name.substr(0, begin), number, name.substr(end)};
}

std::string ranges_text(const std::vector<std::string_view>& numbers) {
  std::string text;
  for (std::size_t first = 0, next = 1; first < numbers.size(); first = next++) {
    while (next < numbers.size() &&
           numbers[next] == fmt::format("{:0{}}", *parse_digits(numbers[next - 1]) + 1, numbers[first].size())) {
      ++next;
    }
    text.append(first == 0 ? "" : ",").append(numbers[first]);
    if (next > first + 1) {
      text.append("-").append(numbers[next - 1]);
    }
  }
  return text;
}

// Takes a run of digits off the front, and gives it without its leading zeros.
std::string_view take_number(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
}

}  // namespace

void for_each_node_name(std::string_view list, const Place& place,
                        const std::function<void(const std::string&)>& visit) {
  double names = 0;
  for (std::string_view rest = list; !rest.empty();) {
    names += count_names(take_pattern(rest, place));
  }
  if (names > limits::hosts) {
    throw InputError(place, fmt::format("{} lists more nodes than the limit of {}", shown(list), limits::hosts));
  }
  while (!list.empty()) {
    std::string name;
    spell_out(take_pattern(list, place), 0, name, visit);
  }
}

std::string node_list_text(const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t next = 0; next < names.size();) {
    const NumberedName first = split_at_number(names[next]);
    std::vector<std::string_view> numbers{first.number};
    for (++next; next < names.size() && !first.number.empty(); ++next) {
      const NumberedName other = split_at_number(names[next]);
      if (other.prefix != first.prefix || other.suffix != first.suffix || other.number.empty()) {
        break;
      }
      numbers.push_back(other.number);
    }
    text += text.empty() ? "" : ",";
    text += numbers.size() == 1 ? names[next - 1]
                                : fmt::format("{}[{}]{}", first.prefix, ranges_text(numbers), first.suffix);
  }
  return text;
}

bool is_node_before(std::string_view first, std::string_view second) {
  std::string_view left = first;
  std::string_view right = second;
  while (!left.empty() && !right.empty()) {
    if (is_digit(left.front()) && is_digit(right.front())) {
      const std::string_view one = take_number(left);
      if (const std::string_view other = take_number(right); one != other) {
        return std::pair(one.size(), one) < std::pair(other.size(), other);
      }
    } else if (left.front() != right.front()) {
      return left.front() < right.front();
    } else {
      left.remove_prefix(1);
      right.remove_prefix(1);
    }
  }
  return left.empty() && (!right.empty() || first < second);
}

}  // namespace slotsim::input
