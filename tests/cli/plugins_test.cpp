#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

std::string as_only_policy(const std::string& library, const std::string& options) {
  return "--set 'policies=[balance, {name: plugin, label: mine, library: " + library + options + "}]'";
}

}  // namespace

TEST_CASE("the example plugin without headroom places jobs as first-fit does") {
  const Cli cli;
  const Json summary =
      cli.summary(small_scenario, as_only_policy(EXAMPLE_PLUGIN, ", headroom: 0") + " --set policies.0=first-fit");
  CHECK(policy_of(summary, "mine")["options"]["headroom"] == 0);
  CHECK(cli.read("out/jobs-mine.csv") == cli.read("out/jobs-first-fit.csv"));
}

TEST_CASE("a plugin that misbehaves ends the run with its label and harms no earlier result") {
  const auto [flags, code, message] = GENERATE(table<std::string, int, std::string>({
      {as_only_policy(MISBEHAVING_PLUGIN, ", fault: throw"), 1, "policy 'mine' failed: out of ideas"},
      {as_only_policy(MISBEHAVING_PLUGIN, ", fault: crash"), 1, "policy 'mine' crashed (Segmentation fault)"},
      {as_only_policy(MISBEHAVING_PLUGIN, ", fault: wrong-host"), 1, "policy 'mine' failed: "},
      {as_only_policy(WRONG_VERSION_PLUGIN, ""), 2, "'mine'"},
      {as_only_policy("./libabsent.so", ""), 2, "'mine'"},
      {as_only_policy(EXAMPLE_PLUGIN, ", hedroom: 1"), 2, "did you mean 'headroom'?"},
  }));
  const Cli cli;
  cli.summary(small_scenario);
  const auto before = cli.files("out");
  const Finished finished = cli.attempt(small_scenario, flags);
  CHECK(finished.code == code);
  CHECK_THAT(finished.err, has_text(message));
  CHECK((cli.files("out") == before));
}

}  // namespace slotsim::testing
