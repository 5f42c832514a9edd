#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {

TEST_CASE("bad usage ends with exit code 2 and says what to do") {
  const auto [command, message] = GENERATE(table<std::string, std::string>({
      {"", "Usage: slotsim COMMAND"},
      {"rnu s.yaml", "did you mean 'run'?"},
      {"s.yaml", "did you mean 'slotsim run s.yaml'?"},
      {"run", "SCENARIO is missing"},
      {"run s.yaml t.yaml", "unexpected argument 't.yaml'"},
      {"run s.yaml --jsno", "did you mean '--json'?"},
      {"run s.yaml --out", "--out"},
      {"run absent.yaml", "absent.yaml"},
      {"run .", "Is a directory"},
      {"run s.yaml --out s.yaml", "cannot write results here"},
      {"bound -k 2 -d 2", "'-b' is required"},
      {"bound -k 2 -d 0 -b 1", "whole numbers from 1"},
      {"bound -k 2 -d 2 -b 1.5", "whole numbers from 1"},
      {"bound -k 2 -d 2 -b 9000 --table", "past the limit"},
  }));
  const Cli cli;
  cli.write("s.yaml", small_scenario);
  const Finished finished = cli.shell("slotsim " + command);
  CHECK(finished.code == 2);
  CHECK_THAT(finished.err, has_text(message));
}

TEST_CASE("a scenario that contradicts its files is refused") {
  const auto [flags, message] = GENERATE(table<std::string, std::string>({
      {"--set hosts.small.name=big-1", "'big-1' is also the name of a host of group 'big'"},
      {"--set 'jobs={source: graph, file: wide.mtx}'", "20 columns and there are 12 hosts"},
      {"--set 'jobs={source: adversary, k: 1, d: 2}'", "needs 65536 hosts of 16 slots and has 8"},
      {"--set 'hosts={file: hosts.csv, pool: true}'", "are for a SimGrid platform file"},
      {"--set 'hosts={file: hosts.csv, group_by: rak}'", "did you mean 'rack'?"},
  }));
  const Cli cli;
  cli.write("wide.mtx", "%%MatrixMarket matrix coordinate pattern general\n1 20 1\n1 20\n");
  cli.write("hosts.csv", "name,slots,rack\na,1,r1\n");
  CHECK_THAT(cli.refusal(small_scenario, flags), has_text(message));
}

TEST_CASE("check names the faults of both input files") {
  const Cli cli;
  cli.write("hosts.csv", "name,slots\na,4\nb,many\n");
  cli.write("jobs.csv", "arrival,duration\n1,2\n2,3\nsoon,4\n");
  CHECK_THAT(cli.refusal(small_scenario, "--set 'hosts={file: hosts.csv}' --set 'jobs={source: trace, file: jobs.csv}'",
                         "check"),
             has_text("hosts.csv:3") && has_text("jobs.csv:4"));
}

TEST_CASE("input past a limit is refused before the memory is taken") {
  const auto [prepare, flags] = GENERATE(table<std::string, std::string>({
      {"", "--set jobs.count=1e12"},
      {"", "--set hosts.big.count=1e10"},
      {"", "--set hosts.big.count=1500000 --set hosts.small.count=1500000"},
      {"", "--set hosts.big.count=5000 --set jobs.count=1e7 --set jobs.classes.any.candidates=4000"},
      {"", "--set 'jobs={source: kd-graph, k: 1e8, d: 2}'"},
      {"", "--set 'jobs={source: adversary, k: 3, d: 3}' --set hosts.big.count=auto"},
      {"head -c 5000000 /dev/zero | tr '\\0' '#' >> s.yaml", ""},
      {"(printf 'x: '; head -c 900000 /dev/zero | tr '\\0' '[') >> s.yaml", ""},
      {"echo 'a0: &a0 [x, x]' >> s.yaml; for i in {1..40}; do echo \"a$i: &a$i [*a$((i-1)), *a$((i-1))]\"; done >> "
       "s.yaml",
       ""},
      {"head -c 40000000 /dev/zero | tr '\\0' x | gzip -1 > j.gz", "--set 'jobs={source: trace, file: j.gz}'"},
      {"printf '%%%%MatrixMarket matrix coordinate pattern general\\n9000000000 1 0\\n' > g.mtx",
       "--set 'jobs={source: graph, file: g.mtx}'"},
  }));
  const Cli cli;
  cli.write("s.yaml", small_scenario);
  const Finished finished = cli.shell(prepare + "\n" + memory_cap + "slotsim run s.yaml " + flags);
  INFO(prepare << flags);
  CHECK(finished.code == 2);
  CHECK_THAT(finished.err, has_text("limit"));
}

}  // namespace slotsim::testing
