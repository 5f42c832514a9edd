// Linking cannot catch a wrong #include of a header, so this reads the sources.
#include <filesystem>
#include <map>
#include <set>
#include <sstream>

#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::testing {
namespace {

// What each folder may include beside itself, as in docs/architecture.md.
const std::map<std::string, std::set<std::string>> arrows{
    {"model", {}},
    {"support", {"model"}},
    {"input", {"model"}},
    {"platform", {"model", "support", "input"}},
    {"workload", {"model"}},
    {"policies", {"model"}},
    {"optimum", {"model"}},
    {"scenario", {"model", "input", "workload", "policies"}},
    {"setup", {"model", "input", "platform", "workload", "policies", "scenario"}},
    {"engine", {"model", "support", "platform", "policies"}},
    {"results", {"model", "input", "policies"}},
    {"report", {"model", "support", "results"}},
    {"study",
     {"model", "support", "input", "platform", "workload", "policies", "optimum", "scenario", "setup", "engine",
      "results", "report"}},
    {"cli", {"model", "support", "input", "workload", "policies", "scenario", "setup", "results", "report", "study"}},
    {"python", {"model", "support", "policies", "scenario", "setup", "engine", "results", "report", "study", "cli"}},
};

// The includes of a file of this folder that break the rules.
std::vector<std::string> wrong_includes(const std::string& folder, const std::string& source) {
  std::vector<std::string> wrong;
  std::istringstream lines(source);
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with("#include ")) {
      continue;
    }
    const std::size_t start = line.find_first_of("\"<");
    const std::string target = line.substr(start + 1, line.find('/', start) - start - 1);
    const bool is_generated = line.ends_with(".inc\"");
    const bool is_own = (line[start] == '"' && !is_generated) || arrows.contains(target);
    const bool is_simgrid = target == "simgrid" || target == "xbt";
    if (is_own ? target != folder && !arrows.at(folder).contains(target)
               : is_simgrid && folder != "platform" && folder != "engine") {
      wrong.push_back(line);
    }
  }
  return wrong;
}

std::vector<std::filesystem::path> sources_in(const std::string& root) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_file(root))) {
    if (const auto type = entry.path().extension(); type == ".cpp" || type == ".hpp" || type == ".js") {
      files.push_back(std::filesystem::relative(entry.path(), source_file("")));
    }
  }
  return files;
}

}  // namespace

TEST_CASE("every include points down the arrows, and only the platform and the engine see SimGrid") {
  std::set<std::string> folders;
  for (const std::string root : {"simulator", "policies"}) {
    for (const std::filesystem::path& file : sources_in(root)) {
      const std::string folder = root == "policies" ? root : std::next(file.begin())->string();
      CAPTURE(file);
      const std::vector<std::string> wrong = wrong_includes(folder, read_file(source_file(file)));
      CAPTURE(wrong);
      CHECK(wrong.empty());
      folders.insert(folder);
    }
  }
  CHECK(folders.size() == arrows.size());
}

TEST_CASE("an include that points back, sideways or around the rules is noticed") {
  for (const std::string line :
       {"#include \"report/text/text.hpp\"", "#include \"engine/simulate.hpp\"", "#include <study/studies.hpp>",
        "#include \"../cli/command.hpp\"", "#include <simgrid/s4u/Host.hpp>"}) {
    CHECK(wrong_includes("optimum", "#include <vector>\n#include \"model/job.hpp\"\n" + line + "\n") ==
          std::vector{line});
  }
}

TEST_CASE("no folder has grown much past 30 source files") {
  std::map<std::filesystem::path, int> counts;
  for (const std::string root : {"simulator", "policies", "tests"}) {
    for (const std::filesystem::path& file : sources_in(root)) {
      ++counts[file.parent_path()];
    }
  }
  for (const auto& [folder, count] : counts) {
    CAPTURE(folder);
    CHECK(count <= 32);
  }
}

}  // namespace slotsim::testing
