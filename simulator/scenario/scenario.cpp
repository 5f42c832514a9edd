#include "scenario/scenario.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "scenario/overrides.hpp"
#include "scenario/sections.hpp"

namespace slotsim::scenario {
namespace {

void check_auto_counts(const Scenario& scenario, Reading& reading) {
  const auto* groups = std::get_if<std::vector<GroupSpec>>(&scenario.hosts);
  if (groups == nullptr || std::holds_alternative<workload::AdversarySpec>(scenario.jobs)) {
    return;
  }
  int allowed = std::holds_alternative<GraphSpec>(scenario.jobs) ? 1 : 0;
  for (const GroupSpec& group : *groups) {
    if (group.auto_count && allowed-- <= 0) {
      reading.faults.emplace_back(group.place,
                                  "'count: auto' needs jobs from the adversary or a graph; a graph allows it once");
    }
  }
}

void read_top_level(Fields& top, const std::string& file, Scenario& scenario) {
  const Value name = top.defaulted("name", std::filesystem::path(file).stem());
  scenario.name = name.text();
  scenario.seed = top.defaulted("seed", "1").integer(0, std::numeric_limits<std::int64_t>::max());
  if (const auto capacity = top.required(
          "capacity", "say horizon (a used slot stays used) or concurrent (it returns when the job ends)")) {
    scenario.rules.capacity = capacity->one_of<Capacity>({"horizon", "concurrent"});
  }
  read_resource_model(top, scenario);
  if (const auto hosts = top.required("hosts", "list groups such as {name: node, count: 8, slots: 4}")) {
    scenario.hosts = read_hosts(*hosts, scenario);
  }
  if (const auto jobs = top.required("jobs", "give a source, such as {source: generate, count: 1000}")) {
    const std::size_t faults_before = top.reading().faults.size();
    scenario.jobs = read_jobs(*jobs, scenario);
    if (top.reading().faults.size() == faults_before) {
      check_auto_counts(scenario, top.reading());
    }
  }
  read_when_full(top, scenario);
  if (const auto list = top.required("policies", "list some, such as [weighted-assignment-vc, balance]")) {
    scenario.policies = read_policies(*list, scenario);
  }
  read_datacenter(top, scenario);
  read_studies(top, scenario);
  if (scenario.plan && scenario.variation.fill_to) {
    top.reading().warnings.push_back(scenario.variation.fill_place.describe(
        "'fill_to' adds jobs as the plan adds hosts, so the load never falls; use 'rate_factor' for a fixed demand"));
  }
  if (const auto optimum = top.optional("optimum")) {
    optimum->fields([&](Fields& fields) {
      scenario.optimum_effort = fields.defaulted("effort", "1").number({.most = 1000, .above_least = true});
    });
  }
}

[[noreturn]] void throw_faults(std::vector<std::pair<Place, std::string>> faults) {
  constexpr std::size_t most_shown = 100;
  std::ranges::stable_sort(faults, {},
                           [](const auto& fault) { return std::pair(fault.first.line, fault.first.column); });
  std::vector<std::string> lines;
  lines.reserve(faults.size());
  for (const auto& [place, cause] : faults) {
    lines.push_back(place.describe(cause));
  }
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());  // an anchor's fault comes with each alias
  std::string message = lines.front();
  for (std::size_t index = 1; index < std::min(lines.size(), most_shown); ++index) {
    message += "\n" + lines[index];
  }
  throw InputError(lines.size() > most_shown ? fmt::format("{}\nand {} more", message, lines.size() - most_shown)
                                             : message);
}

}  // namespace

Place Scenario::place_of(const std::string& key) const {
  const Node* node = resolved.find(key);
  return (node != nullptr ? node->key_at : resolved.at).place();
}

Source load_source(const std::string& file, const std::vector<std::string>& assignments) {
  Source source{file, load_document(file)};
  if (source.document.kind != Node::Kind::map) {
    throw InputError({file, 1},
                     "a scenario is a YAML map with capacity, hosts, jobs and policies ('slotsim example quickstart' "
                     "prints one)");
  }
  for (const std::string& assignment : assignments) {
    apply_assignment(source.document, assignment);
  }
  return source;
}

Scenario read_scenario(Source source, std::set<std::string>* keys_asked) {
  Scenario scenario;
  Reading reading{.folder = std::filesystem::path(source.file).parent_path()};
  Value(source.document, reading, "").fields([&](Fields& top) { read_top_level(top, source.file, scenario); });
  if (keys_asked != nullptr) {
    keys_asked->merge(reading.keys);
  }
  if (!reading.faults.empty()) {
    throw_faults(std::move(reading.faults));
  }
  scenario.resolved = std::move(source.document);
  scenario.input_files = std::move(reading.files);
  scenario.warnings = std::move(reading.warnings);
  return scenario;
}

}  // namespace slotsim::scenario
