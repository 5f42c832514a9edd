#include "scenario/fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "input/text/quantities.hpp"
#include "model/suggestion.hpp"

namespace slotsim::scenario {
namespace {

std::string shown(const Node& node) {
  constexpr std::size_t longest = 60;
  switch (node.kind) {
    case Node::Kind::empty:
      return "empty";
    case Node::Kind::list:
      return node.children.empty() ? "an empty list" : "a list";
    case Node::Kind::map:
      return "a map";
    case Node::Kind::text:
      break;
  }
  return "'" + (node.text.size() > longest ? node.text.substr(0, longest) + "..." : node.text) + "'";
}

// A number with a decimal prefix, such as "10G".
std::optional<double> parse_prefixed(std::string_view text) { return input::parse_bytes(std::string(text) + "B"); }

}  // namespace

void Value::fault(const std::string& cause) const { reading_->faults.emplace_back(place(), cause); }

void Value::key_fault(const std::string& cause) const { reading_->faults.emplace_back(node_->key_at.place(), cause); }

void Value::add_fault(const InputError& error) const {
  reading_->faults.emplace_back(Place{.line = node_->at.line}, error.what());  // the line only orders it
}

void Value::must_be(const std::string& what) const {
  const std::string subject = path_.empty()        ? "a scenario"
                              : node_->key.empty() ? "an entry of '" + path_.substr(path_.rfind('.') + 1) + "'"
                                                   : "'" + node_->key + "'";
  fault(fmt::format("{} must be {}, not {}", subject, what, shown(*node_)));
}

std::string Value::text() const {
  if (node_->text.empty()) {
    must_be("text");
  }
  node_->is_name = true;
  return node_->text;
}

std::vector<std::string> Value::texts() const {
  if (!is(Node::Kind::list)) {
    return {text()};
  }
  std::vector<std::string> all;
  for (const Value& item : items()) {
    all.push_back(item.text());
  }
  return all;
}

std::string Value::file(const std::string& owner) const {
  if (text().empty()) {
    return "";
  }
  const std::filesystem::path path = std::filesystem::absolute(reading_->folder / node_->text);
  std::error_code error;
  const std::filesystem::path plain = std::filesystem::canonical(path.parent_path(), error) / path.filename();
  node_->text = error ? path.lexically_normal() : plain;
  if (!std::filesystem::exists(path, error)) {
    fault(fmt::format("{}there is no file {} (paths are relative to the scenario file)", owner, node_->text));
  } else if (std::filesystem::is_directory(path, error)) {
    fault(fmt::format("{}{} is a folder, not a file", owner, node_->text));
  }
  reading_->files.push_back(node_->text);
  return node_->text;
}

bool Value::flag() const {
  static const std::map<std::string, bool> spellings{{"true", true},   {"True", true},   {"TRUE", true},
                                                     {"yes", true},    {"false", false}, {"False", false},
                                                     {"FALSE", false}, {"no", false}};
  const auto found = spellings.find(node_->text);
  if (found == spellings.end()) {
    must_be("true or false");
    return false;
  }
  return found->second;
}

std::int64_t Value::integer(std::int64_t least, std::int64_t most) const {
  const std::string& digits = node_->text;
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  bool whole = error == std::errc() && end == digits.data() + digits.size();
  if (const std::optional<double> number = whole ? std::nullopt : input::parse_number(digits)) {
    whole = *number == std::floor(*number) && std::abs(*number) < 0x1p53;  // as in 1e6
    value = whole ? static_cast<std::int64_t>(*number) : 0;
  }
  if (!whole || value < least || value > most) {
    must_be(fmt::format("a whole number from {} to the limit of {}", least, most));
    return least;
  }
  return value;
}

double Value::within(std::optional<double> parsed, Range range, const std::string& what) const {
  if (parsed && *parsed > range.most) {
    must_be(fmt::format("at most {:g}", range.most));
  } else if (!parsed || *parsed < range.least || (range.above_least && *parsed == range.least)) {
    must_be(fmt::format("{} {} {:g}", what, range.above_least ? "above" : "of at least", range.least));
  } else {
    return *parsed;
  }
  return std::clamp(1.0, range.least, range.most);
}

double Value::number(Range range) const { return within(input::parse_number(node_->text), range, "a number"); }

double Value::seconds(Range range) const {
  return within(input::parse_seconds(node_->text), range, "a time (seconds, or with ms, s, m, h or d)");
}

double Value::bytes() const {
  return within(input::parse_bytes(node_->text), {.most = 1e18}, "a size (bytes, or as in 500MB or 2GiB)");
}

double Value::bytes_per_second() const {
  const std::string_view rate = node_->text;
  std::optional<double> parsed = input::parse_number(rate);
  if (rate.ends_with("bps")) {
    parsed = parse_prefixed(rate.substr(0, rate.size() - 3)).value_or(0) / 8;
  } else if (rate.ends_with("Bps") || rate.ends_with("B/s")) {
    parsed = parse_prefixed(rate.substr(0, rate.size() - 3));
  }
  return within(parsed, {.most = 1e18, .above_least = true},
                "a bandwidth (bytes a second, or as in 125MBps or 10Gbps)");
}

double Value::flops() const {
  const std::string_view speed = node_->text;
  return within(speed.ends_with('f') ? parse_prefixed(speed.substr(0, speed.size() - 1)) : input::parse_number(speed),
                {.most = 1e21, .above_least = true}, "a speed (flops, or as in 2.5Gf)");
}

std::size_t Value::choice(const std::vector<std::string>& names) const {
  for (const std::string& name : names) {
    reading_->keys.insert(path_ + "=" + name);
  }
  const auto found = std::ranges::find(names, node_->text);
  if (found == names.end()) {
    must_be(fmt::format("{} or {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back()));
    reading_->faults.back().second += did_you_mean(node_->text, names);
    return 0;
  }
  return static_cast<std::size_t>(found - names.begin());
}

std::vector<Value> Value::items() const {
  std::vector<Value> all;
  if (!is(Node::Kind::list)) {
    must_be("a list");
    return all;
  }
  for (Node& child : node_->children) {
    all.emplace_back(child, *reading_, path_);
  }
  return all;
}

std::vector<Value> Value::entries() const {
  std::vector<Value> all;
  if (!is(Node::Kind::map)) {
    must_be("a map of keys and values");
    return all;
  }
  std::map<std::string_view, const Node*> seen;
  for (Node& child : node_->children) {
    if (const auto [first, is_new] = seen.emplace(child.key, &child); is_new) {
      all.emplace_back(child, *reading_, path_ + ".*");
    } else {
      reading_->faults.emplace_back(child.key_at.place(), fmt::format("repeated key '{}'; it is already on line {}",
                                                                      child.key, first->second->key_at.line));
    }
  }
  return all;
}

void Value::fields(const std::function<void(Fields&)>& read) const {
  static_cast<void>(entries());  // reports what is not a map, and repeated keys
  if (is(Node::Kind::map)) {
    Fields known(*this);
    read(known);
    known.finish();
  }
}

std::string Fields::path_of(const std::string& key) const { return map_.path_.empty() ? key : map_.path_ + "." + key; }

std::optional<Value> Fields::optional(const std::string& key) {
  if (std::ranges::find(asked_, key) == asked_.end()) {
    asked_.push_back(key);
  }
  reading().keys.insert(path_of(key));
  Node* node = map_.node_->find(key);
  return node == nullptr ? std::nullopt : std::optional(Value(*node, reading(), path_of(key)));
}

std::optional<Value> Fields::required(const std::string& key, const std::string& hint) {
  std::optional<Value> value = optional(key);
  if (!value) {
    missing_[key] = hint;
  }
  return value;
}

Value Fields::defaulted(const std::string& key, const std::string& fallback) {
  if (std::optional<Value> value = optional(key)) {
    return *value;
  }
  Node& node = defaults_[key] = text_node(fallback, map_.node_->at);
  node.key = key;
  return {node, reading(), path_of(key)};
}

std::vector<Value> Fields::rest() {
  std::vector<Value> others;
  for (Node& child : map_.node_->children) {
    if (std::ranges::find(asked_, child.key) == asked_.end()) {
      others.emplace_back(child, reading(), path_of(child.key));
    }
  }
  for (const Value& other : others) {
    asked_.push_back(other.node().key);
  }
  return others;
}

void Fields::finish() {
  const std::vector<std::string> known = asked_;
  for (const Value& unknown : rest()) {
    const std::string& key = unknown.node().key;
    std::string advice = did_you_mean(key, known);
    // One slip of the finger is one fault.
    std::erase_if(missing_, [&](const auto& missing) { return advice.ends_with("'" + missing.first + "'?"); });
    if (advice.empty()) {
      advice = key.find(':') != std::string::npos ? "; a colon needs a space after it"
                                                  : fmt::format("; the keys here are {}", fmt::join(known, ", "));
    }
    reading().faults.emplace_back(unknown.node().key_at.place(), fmt::format("unknown key '{}'{}", key, advice));
  }
  for (const auto& [key, hint] : missing_) {
    fault(fmt::format("'{}' is missing: {}", key, hint));
  }
  for (auto& [key, node] : defaults_) {
    map_.node_->add(key, std::move(node));
  }
}

}  // namespace slotsim::scenario
