#include "cli/scenario_flags.hpp"

#include <fstream>

#include "cli/embedding.hpp"
#include "cli/result_kind.hpp"
#include "report/text/instance_text.hpp"
#include "support/output_file.hpp"

namespace slotsim::cli {
namespace {

constexpr std::string_view resolved_heading = "# Resolved by slotsim. This file reproduces the results beside it.";

}  // namespace

ScenarioFlags::ScenarioFlags(const Invocation& invocation, const po::options_description& own)
    : command(invocation.name) {
  po::options_description flags = own;
  auto add = flags.add_options();
  add("out", po::value(&out)->value_name("DIR"), "where results go (default: results/<name>)");
  add("set", po::value(&assignments)->value_name("PATH=VALUE"),
      "change the scenario, as in hosts.a100.count=64; repeatable");
  add("json", po::bool_switch(&json), "print the summary as JSON, and nothing else");
  add("no-job-log", po::bool_switch(&no_job_log), "write no jobs-<label>.csv");
  add("no-optimum", po::bool_switch(&no_optimum), "leave out the offline optimum");
  add("quiet", po::bool_switch(&quiet), "no table, progress or warnings");
  file = invocation.parse(flags);
}

scenario::Source ScenarioFlags::source() const {
  return embedding().source ? embedding().source() : scenario::load_source(file, assignments);
}

std::filesystem::path ScenarioFlags::folder(const scenario::Scenario& scenario) const {
  std::filesystem::path chosen = out;
  if (out.empty()) {
    chosen = folder_for_kind("results/" + support::safe_file_name(scenario.name), command);
  }
  check_folder_kind(chosen, command);
  return chosen;
}

std::vector<std::string> ScenarioFlags::inputs(const scenario::Scenario& scenario) const {
  std::vector<std::string> files = scenario.input_files;
  std::string first_line;
  if (std::filesystem::is_regular_file(file)) {
    std::ifstream stream(file);
    std::getline(stream, first_line);
  }
  if (first_line != resolved_heading) {  // that one is itself a result
    files.push_back(file);
  }
  return files;
}

setup::Problem ScenarioFlags::problem(const scenario::Scenario& scenario) const {
  setup::InputFiles files;
  setup::Problem built = setup::build_problem(scenario, files);
  if (!quiet) {
    for (const std::string& caution : report::cautions(built.facts)) {
      tell(caution);
    }
  }
  return built;
}

void ScenarioFlags::show(const std::string& as_json, const std::string& as_text) const {
  if (json || !quiet) {
    print(json ? as_json : as_text);
  }
}

std::string resolved_yaml(const scenario::Scenario& scenario) {
  return std::string(resolved_heading) + "\n" + scenario::to_yaml(scenario.resolved);
}

}  // namespace slotsim::cli
