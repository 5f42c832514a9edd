#include "tests/cli/cli.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <stdexcept>

namespace slotsim::testing {
namespace {

Json json_of(const Finished& finished) {
  if (finished.code != 0) {
    throw std::runtime_error("exit code " + std::to_string(finished.code) + ": " + finished.err);
  }
  return Json::parse(finished.out);
}

std::vector<std::vector<std::string>> csv_cells(const std::string& text) {
  std::vector<std::vector<std::string>> rows{{""}};
  bool quoted = false;
  char before = 0;
  for (const char letter : text) {
    if (letter == '"') {
      rows.back().back() += !quoted && before == '"' ? "\"" : "";
      quoted = !quoted;
    } else if (letter == ',' && !quoted) {
      rows.back().emplace_back();
    } else if (letter == '\n' && !quoted) {
      rows.push_back({""});
    } else {
      rows.back().back() += letter;
    }
    before = letter;
  }
  rows.pop_back();
  return rows;
}

}  // namespace

Finished Cli::shell(const std::string& command) const {
  const Scratch streams;
  const std::string script =
      streams.write("script", "PATH='" SLOTSIM_PROGRAM_DIR "':$PATH\ncd '" + path() + "'\n" + command + "\n");
  const int status =
      std::system(("bash " + script + " </dev/null >" + streams.path("out") + " 2>" + streams.path("err")).c_str());
  return {WEXITSTATUS(status), streams.read("out"), streams.read("err")};
}

Finished Cli::attempt(const std::string& yaml, const std::string& flags, const std::string& command) const {
  write("s.yaml", yaml);
  return shell("slotsim " + command + " s.yaml --out out " + flags);
}

Json Cli::summary(const std::string& yaml, const std::string& flags, const std::string& command) const {
  return json_of(attempt(yaml, flags + " --json", command));
}

Json Cli::shipped(const std::string& scenario, const std::string& flags, const std::string& command) const {
  return json_of(
      shell("slotsim " + command + " '" + source_file("scenarios/" + scenario) + "' --out out --json " + flags));
}

std::string Cli::refusal(const std::string& yaml, const std::string& flags, const std::string& command) const {
  const Finished finished = attempt(yaml, flags, command);
  if (finished.code != 2 || !finished.out.empty()) {
    throw std::runtime_error("exit code " + std::to_string(finished.code) + ": " + finished.out + finished.err);
  }
  return finished.err;
}

std::vector<CsvRow> Cli::csv(const std::string& name) const {
  const std::vector<std::vector<std::string>> cells = csv_cells(read(name));
  std::vector<CsvRow> rows;
  for (std::size_t row = 1; row < cells.size(); ++row) {
    if (cells[row].size() != cells[0].size()) {
      throw std::runtime_error(name + ": row " + std::to_string(row) + " does not match the header");
    }
    CsvRow& named = rows.emplace_back();
    for (std::size_t column = 0; column < cells[0].size(); ++column) {
      named[cells[0][column]] = cells[row][column];
    }
  }
  return rows;
}

std::map<std::string, std::string> Cli::files(const std::string& folder) const {
  std::map<std::string, std::string> all;
  for (const auto& entry : std::filesystem::directory_iterator(path(folder))) {
    all[entry.path().filename()] = entry.is_directory() ? "(folder)" : read_file(entry.path());
  }
  return all;
}

Json policy_of(const Json& summary, const std::string& label) {
  for (const Json& policy : summary.at("policies")) {
    if (policy.at("label") == label) {
      return policy;
    }
  }
  throw std::runtime_error("no policy is labelled " + label);
}

}  // namespace slotsim::testing
