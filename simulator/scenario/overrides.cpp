#include "scenario/overrides.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>
#include <utility>

#include "model/limits.hpp"
#include "model/suggestion.hpp"

namespace slotsim::scenario {
namespace {

std::string step_name(const Node& parent, const Node& child) {
  if (parent.kind == Node::Kind::map) {
    return child.key;
  }
  const Node* name = child.find("label") != nullptr ? child.find("label") : child.find("name");
  if (name == child.find("name") && name != nullptr && name->text == "python" && child.find("class") != nullptr) {
    name = child.find("class");  // such a policy's label
  }
  return name != nullptr ? name->text : child.text;
}

// Names may hold dots, so the longest one that the path starts with wins. Takes the step off `path`.
Node* take_existing_step(Node& parent, std::string_view& path) {
  Node* best = nullptr;
  std::size_t best_length = 0;
  for (const bool by_position : {false, true}) {
    for (std::size_t index = 0; index < parent.children.size(); ++index) {
      const std::string name = by_position ? std::to_string(index) : step_name(parent, parent.children[index]);
      if (name.size() > best_length && path.starts_with(name) &&
          (path.size() == name.size() || path[name.size()] == '.')) {
        best = &parent.children[index];
        best_length = name.size();
      }
    }
    if (best != nullptr || parent.kind == Node::Kind::map) {
      break;
    }
  }
  path.remove_prefix(best == nullptr ? 0 : std::min(best_length + 1, path.size()));
  return best;
}

Node& take_step(Node& parent, std::string_view& path, const Position& at) {
  if (Node* child = take_existing_step(parent, path)) {
    if (parent.kind == Node::Kind::list && child->kind == Node::Kind::text && !path.empty()) {
      Node spelt_out{.kind = Node::Kind::map, .at = child->at};  // a policy given by its name alone
      spelt_out.add("name", std::move(*child));
      *child = std::move(spelt_out);
    }
    return *child;
  }
  const std::string step(path.substr(0, path.find('.')));
  path.remove_prefix(std::min(step.size() + 1, path.size()));
  if (parent.kind == Node::Kind::list) {
    std::vector<std::string> names;
    names.reserve(parent.children.size());
    for (const Node& child : parent.children) {
      names.push_back(step_name(parent, child));
    }
    throw InputError(at.place(),
                     fmt::format("'{}' has no entry named '{}'{}", parent.key, step, did_you_mean(step, names)));
  }
  if (parent.kind == Node::Kind::text) {
    throw InputError(at.place(), fmt::format("'{}' is a single value, so it has no '{}'", parent.key, step));
  }
  parent.kind = Node::Kind::map;
  return parent.add(step, {.at = at});
}

}  // namespace

void set_path(Node& document, const std::string& path, Node value) {
  if (path.empty() || path.front() == '.' || path.back() == '.' || path.find("..") != std::string::npos ||
      std::ranges::count(path, '.') > limits::yaml_depth) {
    throw InputError(value.at.place(), fmt::format("'{}' is not a path such as hosts.a100.count", path));
  }
  Node* parent = nullptr;
  Node* target = &document;
  for (std::string_view rest = path; !rest.empty();) {
    parent = target;
    target = &take_step(*parent, rest, value.at);
  }
  if (value.kind == Node::Kind::empty) {
    std::erase_if(parent->children, [&](const Node& child) { return &child == target; });
    return;
  }
  value.key = target->key;
  value.key_at = target->key_at;
  *target = std::move(value);
}

void apply_assignment(Node& document, const std::string& assignment) {
  const std::string flag = "--set " + assignment;
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || equals + 1 == assignment.size()) {
    throw InputError({flag}, "expected PATH=VALUE, such as hosts.a100.count=64; the value null removes a key");
  }
  set_path(document, assignment.substr(0, equals), parse_flag_value(assignment.substr(equals + 1), flag));
}

}  // namespace slotsim::scenario
