#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {

TEST_CASE("a write that fails leaves the earlier results as they were") {
  const Cli cli;
  cli.summary(small_scenario);
  const auto before = cli.files("out");
  // A file size limit makes a write fail midway, as a full disk does.
  const Finished finished = cli.shell("ulimit -f 8; slotsim run s.yaml --out out --set seed=2");
  CHECK(finished.code == 1);
  CHECK_THAT(finished.err, has_text("out/jobs-weighted-assignment-vc.csv: cannot write: File too large"));
  CHECK((cli.files("out") == before));
}

TEST_CASE("a failed first run leaves no folder behind") {
  const Cli cli;
  cli.write("s.yaml", small_scenario);
  CHECK(cli.shell("ulimit -f 8; slotsim run s.yaml").code == 1);
  CHECK_FALSE(cli.files("").contains("results"));
}

TEST_CASE("a killed run damages nothing and the next one clears up after it") {
  const Cli cli;
  cli.summary(small_scenario);
  const auto before = cli.files("out");
  cli.shell(R"(slotsim run s.yaml --out out --set jobs.count=3e6 & 
               until compgen -G 'out/.slotsim-partial-*' || ! kill -0 $!; do sleep 0.01; done; kill -9 $!; wait
               flock out/.slotsim-partial-* true)");
  CHECK(cli.files("out").size() == before.size() + 1);
  CHECK(cli.read("out/summary.json") == before.at("summary.json"));
  cli.summary(small_scenario);
  CHECK((cli.files("out") == before));
}

TEST_CASE("a closed or full standard output ends clearly and the results are whole") {
  const Cli cli;
  cli.write("s.yaml", small_scenario);
  const Finished full = cli.shell("slotsim run s.yaml --out out > /dev/full");
  CHECK(full.code == 1);
  CHECK_THAT(full.err, has_text("cannot write to standard output: No space left"));
  const Finished closed = cli.shell("exec 3> >(true); wait $!; slotsim run s.yaml --out piped --json >&3");
  CHECK(closed.code == 1);
  CHECK_THAT(closed.err, has_text("Broken pipe"));
  CHECK(cli.shell("slotsim run s.yaml --out shut --quiet <&- >&- 2>&-").code == 0);
  CHECK((cli.files("piped") == cli.files("out")));
  CHECK((cli.files("shut") == cli.files("out")));
}

TEST_CASE("a folder that cannot be written is refused") {
  const Cli cli;
  cli.write("s.yaml", small_scenario);
  const Finished finished = cli.shell("slotsim run s.yaml --out /proc/results");
  CHECK(finished.code == 2);
  CHECK_THAT(finished.err, has_text("/proc/results: cannot write results here"));
}

TEST_CASE("no result replaces an input file") {
  const Cli cli;
  const std::string hosts = "name,slots\na,4\n";
  cli.write("out/hosts.csv", hosts);
  const std::string command = GENERATE("run", "export");
  CHECK_THAT(cli.refusal(small_scenario, "--set 'hosts={file: out/hosts.csv}'", command),
             has_text("would replace this input"));
  CHECK(cli.read("out/hosts.csv") == hosts);
  cli.write("scenario.yaml", small_scenario);
  CHECK(cli.shell("slotsim run scenario.yaml --out .").code == 2);
  CHECK(cli.read("scenario.yaml") == small_scenario);
}

}  // namespace slotsim::testing
