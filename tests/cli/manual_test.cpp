// The manual and the shipped scenarios, run as they stand.
#include <regex>
#include <sstream>
#include <utility>

#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

std::vector<std::string> files_in(const std::string& folder, const std::string& extension) {
  std::vector<std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_file(folder))) {
    if (entry.path().extension() == extension) {
      files.push_back(entry.path());
    }
  }
  std::ranges::sort(files);
  return files;
}

std::vector<std::string> manual_pages() {
  std::vector<std::string> pages = files_in("docs", ".md");
  pages.push_back(source_file("README.md"));
  return pages;
}

struct CodeBlock {
  std::string language;
  std::string lead;  // the last line of text before it
  std::string code;
};

std::vector<CodeBlock> code_blocks(const std::string& page) {
  std::vector<CodeBlock> blocks;
  std::istringstream lines(read_file(page));
  std::string lead;
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = !inside;
      if (inside) {
        blocks.push_back({line.substr(3), std::exchange(lead, ""), ""});
      }
    } else if (inside) {
      blocks.back().code += line + "\n";
    } else if (!line.empty()) {
      lead = line;
    }
  }
  return blocks;
}

// A checkout, and the two files that the page on inputs has the reader copy from a cluster.
void lay_out_checkout(const Cli& cli) {
  cli.write(
      "jobs.sacct",
      "JobID|Submit|Start|End|Elapsed|Timelimit|NCPUS|AllocTRES|Partition|State\n"
      "1|2026-03-01T08:00:00|2026-03-01T08:00:05|2026-03-01T09:00:05|01:00:00|02:00:00|4|cpu=4|short|COMPLETED\n");
  cli.write("slurm.conf", "NodeName=n[1-4] CPUs=8\nPartitionName=short Nodes=n[1-4]\n");
  const std::string root = source_file("");
  REQUIRE(cli.shell("for part in scenarios examples policies simulator tests; do ln -s '" + root +
                    "'$part .; done\n"
                    "mkdir build && cp $(dirname $(command -v slotsim))/slotsimConfig*.cmake build")
              .code == 0);
}

}  // namespace

// A block marked `sh` is run. One that needs a cluster or root is marked `console`. A block after "as `NAME`:" is
// saved.
TEST_CASE("every documented command works and prints what the manual shows") {
  const std::string page = GENERATE(from_range(manual_pages()));
  const Cli cli;
  lay_out_checkout(cli);
  std::string printed;
  for (const CodeBlock& block : code_blocks(page)) {
    INFO(page << "\n" << block.code);
    std::smatch name;
    if (std::regex_search(block.lead, name, std::regex("as `([^`]+)`:$"))) {
      cli.write(name[1], block.code);
    } else if (block.language == "sh") {
      // ./dev would build again, and ./dev test is what is running.
      const std::string commands = std::regex_replace(
          std::regex_replace(block.code, std::regex(R"(\./dev run)"), "slotsim run"), std::regex(R"(\./dev )"), ": ");
      const Finished finished = cli.shell("set -e\n" + commands);
      INFO(finished.err);
      CHECK(finished.code == 0);
      printed = finished.out;
    } else if (block.language == "text") {
      CHECK_THAT(printed, has_text(block.code));
    }
  }
}

TEST_CASE("every link in the manual leads to a file") {
  const std::regex link(R"(\]\(([^):#]+)[)#])");
  for (const std::string& page : manual_pages()) {
    const std::string text = read_file(page);
    for (auto match = std::sregex_iterator(text.begin(), text.end(), link); match != std::sregex_iterator(); ++match) {
      INFO(page << ": " << (*match)[1]);
      CHECK(std::filesystem::exists(std::filesystem::path(page).parent_path() / (*match)[1].str()));
    }
  }
}

// Those that need public data have tests of their own.
TEST_CASE("every shipped scenario is in the program and runs") {
  const std::filesystem::path file = GENERATE(from_range(files_in("scenarios", ".yaml")));
  INFO(file);
  const Cli cli;
  const std::string text = read_file(file);
  CHECK(cli.shell("slotsim example " + file.stem().string()).out == text);
  CHECK_THAT(cli.shell("slotsim example").out, has_text(text.substr(2, text.find('\n') - 2)));
  if (text.find("../../data/") != std::string::npos) {
    return;
  }
  const Json summary = cli.summary(text);
  for (const Json& policy : summary["policies"]) {
    CHECK(policy["placed"] > 0);
    CHECK(policy["placed"].get<int>() + policy["rejected"].get<int>() + policy["failed"].get<int>() ==
          summary["instance"]["jobs"]);
    CHECK(
        (policy["guarantee"].is_null() || policy["ratio"].get<double>() >= policy["guarantee"].get<double>() - 1e-12));
  }
}

TEST_CASE("completion offers each command and flag and the man page has them all") {
  const Cli cli;
  const std::string complete = "source '" + source_file("packaging/completion.bash") + R"('
offer() { COMP_WORDS=(slotsim "$@"); COMP_CWORD=$#; _slotsim slotsim "${!#}" "${COMP_WORDS[$# - 1]}"; echo "${COMPREPLY[@]}"; }
)";
  CHECK(cli.shell(complete + "offer ex; offer run --no; offer example qui").out ==
        "export example\n--no-job-log --no-optimum\nquickstart\n");
  const std::string manual =
      std::regex_replace(read_file(source_file("packaging/slotsim.1.in")), std::regex(R"(\\-)"), "-");
  std::istringstream words(
      cli.shell(complete + R"(for command in $(offer ""); do echo $command; offer $command -; done)").out);
  for (std::string word; words >> word;) {
    CHECK_THAT(manual, has_text(word));
  }
}

}  // namespace slotsim::testing
