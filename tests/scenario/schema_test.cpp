#include <nlohmann/json.hpp>

#include "policies/registry.hpp"
#include "scenario/scenario.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::scenario {
namespace {

using Names = std::set<std::string>;

// The keys and choices of a schema, named as Reading::keys names them.
void collect_names(const nlohmann::json& root, const nlohmann::json& schema, const std::string& path, Names& names) {
  if (schema.contains("$ref") && path != "policies.policy") {
    collect_names(root, root.at(nlohmann::json::json_pointer(schema["$ref"].get<std::string>().substr(1))), path,
                  names);
  }
  for (const nlohmann::json& choice : schema.value("enum", nlohmann::json::array())) {
    names.insert(path + "=" + choice.get<std::string>());
  }
  if (schema.contains("const")) {
    names.insert(path + "=" + schema["const"].get<std::string>());
  }
  for (const nlohmann::json& alternative : schema.value("anyOf", nlohmann::json::array())) {
    collect_names(root, alternative, path, names);
  }
  if (schema.contains("items")) {
    collect_names(root, schema["items"], path, names);
  }
  const nlohmann::json properties = schema.value("properties", nlohmann::json::object());
  for (const auto& property : properties.items()) {
    const std::string inner = path.empty() ? property.key() : path + "." + property.key();
    names.insert(inner);
    collect_names(root, property.value(), inner, names);
  }
}

// The parser names every key that it knows in each map that it enters, so these need only enter them all.
Names names_of_parser() {
  const std::string durations = "{exponential: 1, uniform: [1, 2], lognormal: {}, pareto: {}}";
  const std::string queue =
      "{order: fifo, priority: arrival, backfill: priority, estimates: exact, limits: [{}], slurm: {}}";
  const std::string multifactor = "{priority: {multifactor: {weights: {}}}}";
  const std::vector<std::string> probes{
      "queue: " + queue,
      "queue: " + multifactor,
      "policies: [{queue: " + queue + "}, {queue: " + multifactor + "}]",
      "objective: {}",
      "{capacity: horizon, when_full: queue, execution: auto, failures: {outages: [{}]}, network: {}}",
      "{optimum: {}, sweep: {measure: ratio}, plan: {target: {}}, policies: [{}]}",
      "hosts: [{watts: {}, speed_profile: {}}]",
      "hosts: {columns: {}, decimal: point}",
      "jobs: {source: generate, daily: {}, bursts: {}, classes: [{duration: " + durations + "}]}",
      "jobs: {source: generate, classes: [{slots: " + durations + ", priority: " + durations +
          ", overestimate: " + durations + "}]}",
      "jobs: {source: kd-graph, duration: " + durations + "}",
      "jobs: {source: adversary}",
      "jobs: {source: graph}",
      "jobs: {source: trace, columns: {}, window: {}, format: csv, date_order: auto, decimal: point}"};
  Names names;
  for (const std::string& probe : probes) {
    CHECK_THROWS_AS(read_scenario({"probe.yaml", parse_flag_value(probe, "probe")}, &names), InputError);
  }
  for (const policies::PolicyInfo& policy : policies::all_policies()) {
    names.insert({"policies=" + policy.name, "policies.name=" + policy.name});
    for (const std::string& option : policy.options) {
      names.insert("policies." + option);
    }
  }
  return names;
}

}  // namespace

TEST_CASE("the JSON Schema has the keys and choices of the parser and no others") {
  const auto schema = nlohmann::json::parse(testing::read_file(testing::source_file("scenarios/scenario.schema.json")));
  Names described;
  collect_names(schema, schema, "", described);
  std::vector<std::string> in_one_only;
  std::ranges::set_symmetric_difference(described, names_of_parser(), std::back_inserter(in_one_only));
  CAPTURE(in_one_only);
  CHECK(in_one_only.empty());
}

}  // namespace slotsim::scenario
