// The flags that every command with a scenario takes.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "scenario/scenario.hpp"
#include "setup/problem.hpp"

namespace slotsim::cli {

struct ScenarioFlags {
  std::string command{};
  std::string file{};
  std::string out{};
  std::vector<std::string> assignments{};
  bool json = false;
  bool no_job_log = false;
  bool no_optimum = false;
  bool quiet = false;

  // `own` are the command's other flags.
  explicit ScenarioFlags(const Invocation& invocation, const po::options_description& own = {});

  [[nodiscard]] scenario::Source source() const;
  // Where this command's results go. Throws InputError if that folder holds those of another command.
  [[nodiscard]] std::filesystem::path folder(const scenario::Scenario& scenario) const;
  // The files that no result may replace.
  [[nodiscard]] std::vector<std::string> inputs(const scenario::Scenario& scenario) const;

  // Builds the instance, and tells what was skipped or looks wrong.
  [[nodiscard]] setup::Problem problem(const scenario::Scenario& scenario) const;
  // `as_json` under --json, nothing under --quiet, and otherwise `as_text`.
  void show(const std::string& as_json, const std::string& as_text) const;
};

// The content of scenario.yaml.
[[nodiscard]] std::string resolved_yaml(const scenario::Scenario& scenario);

}  // namespace slotsim::cli
