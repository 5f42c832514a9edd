// A YAML document as a plain tree: aliases and merge keys expanded, every scalar text, every node with its place.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "model/errors.hpp"

namespace slotsim::scenario {

struct Position {
  std::shared_ptr<const std::string> source{};  // a file, or a flag such as "--set seed=2"
  std::uint32_t line = 0;
  std::uint32_t column = 0;

  [[nodiscard]] Place place() const { return {source ? *source : "", line, column}; }
};

struct Node {
  enum class Kind : std::uint8_t { empty, text, list, map };

  Kind kind = Kind::empty;
  bool is_name = false;  // read as text, so to be written in a way that no reader takes for a number or a flag
  std::string text{};
  std::vector<Node> children{};  // a map's may repeat a key; Fields reports that
  Position at{};
  std::string key{};  // in a map
  Position key_at{};

  [[nodiscard]] Node* find(std::string_view wanted);
  [[nodiscard]] const Node* find(std::string_view wanted) const;
  // Appends an entry to a map.
  Node& add(std::string new_key, Node value);
};

[[nodiscard]] Node text_node(std::string text, Position at = {});

// Both throw InputError. The places in `parse_flag_value` name the flag and no line.
[[nodiscard]] Node load_document(const std::string& file);
[[nodiscard]] Node parse_flag_value(const std::string& yaml, const std::string& flag);

[[nodiscard]] std::string to_yaml(const Node& node);
// A scalar's own text; anything else as YAML on one line.
[[nodiscard]] std::string to_line(const Node& node);

}  // namespace slotsim::scenario
