#include <fmt/core.h>

#include <set>

#include "model/suggestion.hpp"
#include "policies/registry.hpp"
#include "scenario/python_classes.hpp"
#include "scenario/sections.hpp"

namespace slotsim::scenario {
namespace {

std::string read_policy_name(const Value& value) {
  const std::string spelling = value.text();
  const std::optional<std::string> name = policies::registered_name(spelling);
  if (!name && !spelling.empty()) {
    std::vector<std::string> known;
    for (const policies::PolicyInfo& policy : policies::all_policies()) {
      known.push_back(policy.name);
    }
    value.fault(
        fmt::format("unknown policy '{}'{} ('slotsim policies' lists them)", spelling, did_you_mean(spelling, known)));
  }
  return name.value_or("");
}

policies::PolicySpec read_policy(const Value& value, Scenario* scenario);

// `scenario` is null for the inner policy of a guard, which has no queue of its own.
void read_policy_fields(Fields& fields, Scenario* scenario, policies::PolicySpec& spec) {
  constexpr std::size_t longest_label = 80;  // escaped, it still fits a file name
  if (const auto name = fields.required("name", "which policy this is ('slotsim policies' lists them)")) {
    spec.name = read_policy_name(*name);
  }
  if (const auto label = fields.optional("label")) {
    spec.label = label->text();
    if (spec.label.size() > longest_label) {
      label->must_be(fmt::format("at most {} bytes long", longest_label));
    }
  }
  if (spec.name == "python") {
    read_python_policy(fields, spec);
  }
  // A plugin may have an option of its own called `queue`, which is then no map.
  const Node* queue = fields.node().find("queue");
  const bool is_option = spec.name == "plugin" && queue != nullptr && queue->kind != Node::Kind::map;
  if (const auto rules = scenario == nullptr || is_option ? std::nullopt : fields.optional("queue")) {
    spec.queue = read_policy_queue(*rules, *scenario);
  }
  const std::string owner = fmt::format("policy '{}': ", spec.label.empty() ? spec.name : spec.label);
  for (const Value& option : fields.rest()) {
    const std::string& key = option.node().key;
    if (key == "policy" && spec.name != "plugin" && spec.name != "python") {
      spec.inner = {read_policy(option, nullptr)};
    } else if (option.is(Node::Kind::empty)) {
      option.must_be("given a value");
    } else {
      const bool is_file = key == "library" || key == "history";
      spec.options.push_back(
          {key, is_file ? option.file(owner) : to_line(option.node()), option.node().key_at.place()});
    }
  }
}

policies::PolicySpec read_policy(const Value& value, Scenario* scenario) {
  policies::PolicySpec spec;
  spec.place = value.place();
  if (value.is(Node::Kind::map)) {
    value.fields([&](Fields& fields) { read_policy_fields(fields, scenario, spec); });
  } else {
    spec.name = read_policy_name(value);
    if (spec.name == "python") {
      value.fault("policy 'python' needs a file and a class, as in {name: python, file: mine.py, class: Roomiest}");
    }
  }
  spec.label = spec.label.empty() ? spec.name : spec.label;
  return spec;
}

bool has_known_names(const policies::PolicySpec& spec) {
  return !spec.name.empty() && (spec.inner.empty() || has_known_names(spec.inner.front()));
}

}  // namespace

std::vector<policies::PolicySpec> read_policies(const Value& list, Scenario& scenario) {
  std::vector<policies::PolicySpec> specs;
  if (!list.is(Node::Kind::list) || list.node().children.empty()) {
    list.must_be("a list such as [weighted-assignment-vc, balance]");
    return specs;
  }
  std::set<std::string> labels;
  for (const Value& item : list.items()) {
    const policies::PolicySpec& spec = specs.emplace_back(read_policy(item, &scenario));
    if (!has_known_names(spec)) {
      continue;
    }
    if (!labels.insert(spec.label).second) {
      item.fault(fmt::format("two policies go by '{}'; give each its own 'label'", spec.label));
    }
    try {
      policies::check_options(spec);
    } catch (const InputError& error) {
      item.add_fault(error);
    }
  }
  return specs;
}

}  // namespace slotsim::scenario
