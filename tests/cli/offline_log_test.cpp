#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

const std::string offline_hosts = R"(hosts: [{name: A, slots: 1, speed: 2}, {name: B, slots: 1}]
jobs: {source: trace, file: jobs.csv}
policies: [first-fit]
)";
// First-fit gives A to the job that could have had B.
const std::string offline_jobs = "id,arrival,duration,hosts\nj1,1,10,A|B\nj2,2,10,A\n";

}  // namespace

TEST_CASE("run --offline-log writes the best offline schedule, with true finish times") {
  const Cli cli;
  cli.write("jobs.csv", offline_jobs);
  for (const std::string capacity : {"capacity: horizon\n", "capacity: concurrent\n"}) {
    cli.summary(capacity + offline_hosts, "--offline-log --no-job-log");
    const std::vector<CsvRow> rows = cli.csv("out/offline-jobs.csv");
    REQUIRE(rows.size() == 2);
    CHECK(Json{rows[0].at("host"), rows[0].at("finish_time"), rows[1].at("host"), rows[1].at("finish_time")} ==
          Json::array({"B", "11", "A", "7"}));
    cli.summary(capacity + offline_hosts);
    CHECK_FALSE(cli.files("out").contains("offline-jobs.csv"));
  }
}

TEST_CASE("run --offline-log says why there is no offline schedule, and leaves no old one") {
  const Cli cli;
  cli.write("jobs.csv", offline_jobs);
  const std::string rejecting = "capacity: concurrent\n" + offline_hosts;
  for (const auto& [flag, reason] :
       {std::pair("--no-optimum", "--no-optimum leaves out"),
        std::pair("--set when_full=queue --set hosts.A.slots=0 --set hosts.B.slots=0", "no bound on the mean wait")}) {
    cli.summary(rejecting, "--offline-log");
    const Finished run = cli.attempt(rejecting, std::string("--offline-log ") + flag);
    CHECK(run.code == 0);
    CHECK_THAT(run.err, has_text(reason));
    CHECK_FALSE(cli.files("out").contains("offline-jobs.csv"));
  }
}

}  // namespace slotsim::testing
