#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

const std::string replay = R"(capacity: concurrent
when_full: queue
hosts: [{name: pool, slots: 4}]
jobs: {source: trace, file: jobs.csv}
policies: [first-fit]
)";

// The log's waits are 0, 150, 280 and 320, of which B had room for 60, C for 200 and D for 100. In order of arrival
// they are 0, 90, 80 and 170.
const std::string recorded_jobs = R"(id,arrival,slots,duration,start
A,0,4,100,0
B,10,2,100,160
C,20,2,50,300
D,30,4,10,350
E,400,1,10,
)";

}  // namespace

TEST_CASE("a replay is held against the recorded starts, with a warning where it is far from them") {
  const Cli cli;
  cli.write("jobs.csv", recorded_jobs);
  const Finished run = cli.attempt(replay, "--no-optimum");
  const Json summary = Json::parse(cli.read("out/summary.json"));
  const Json& recorded = summary["recorded"];
  CHECK(Json{recorded["jobs"], recorded["mean_wait"], recorded["p95_wait"]} == Json{4, 187.5, 320});
  CHECK(recorded["idle_wait_share"].get<double>() == Approx(360.0 / 750));
  const Json& versus = summary["policies"][0]["versus_recorded"];
  CHECK(versus["mean_wait_ratio"].get<double>() == Approx(340.0 / 750));
  CHECK(versus["rank_correlation"].get<double>() == Approx(0.8));
  CHECK(Json{versus["median_start_error"], versus["jobs"], versus["only_simulated"]} == Json{105, 4, 1});
  CHECK(summary["policies"][0]["mean_wait"] == 68);
  CHECK_THAT(run.out, has_text("(recorded)") && has_text("0.45x") && has_text("48.0%"));
  CHECK_THAT(run.err, has_text("warning: the replay is far from") && has_text("face value"));
  CHECK(summary["warnings"].size() == 1);
  CHECK(cli.attempt(replay, "--no-optimum --quiet").err.empty());
}

TEST_CASE("a replay that matches its record gets no warning, and a log without starts has no record") {
  const Cli cli;
  cli.write("jobs.csv", "arrival,slots,duration,start\n0,4,100,0\n10,2,100,100\n20,4,50,200\n");
  const Json matching = cli.summary(replay, "--no-optimum");
  const Json& versus = matching["policies"][0]["versus_recorded"];
  CHECK(Json{versus["mean_wait_ratio"], versus["median_start_error"], versus["rank_correlation"]} == Json{1, 0, 1});
  CHECK(Json{matching["recorded"]["idle_wait_share"], matching["warnings"]} == Json{0, Json::array()});
  cli.write("jobs.csv", "arrival,duration\n0,5\n");
  const Json without = cli.summary(replay, "--no-optimum");
  CHECK(Json{without.at("recorded"), without["policies"][0].at("versus_recorded")} == Json{nullptr, nullptr});
}

TEST_CASE("more load or no queue leaves the record as it is, and is not compared with it") {
  const auto [flag, reason] = GENERATE(table<std::string, std::string>(
      {{"jobs.rate_factor=4", "rate_factor"}, {"when_full=reject", "without a queue"}}));
  const Cli cli;
  cli.write("jobs.csv", recorded_jobs);
  const Json summary = cli.summary(replay, "--no-optimum --set " + flag);
  CHECK(summary["recorded"]["mean_wait"] == 187.5);
  CHECK(summary["recorded"]["idle_wait_share"].get<double>() == Approx(0.48));
  CHECK_THAT(summary["recorded"]["note"], has_text(reason));
  CHECK((summary["policies"][0]["versus_recorded"].is_null() && summary["warnings"].empty()));
}

TEST_CASE("recorded waiting is idle only while the job's memory, nodes and partition have room") {
  // The first job runs for 30 s on n0. The second waits for 100 s.
  const auto [second_job, share] = GENERATE(table<std::string, double>({
      {"2,4,1,0,a", 1},
      {"2,5,1,0,a", 0.7},
      {"2,5,1,0,b", 1},
      {"1,1,1,1,a", 0.7},
      {"6,0,any,0,a|b", 1},
      {"6,0,2,0,a|b", 0.7},
  }));
  CAPTURE(second_job);
  const Cli cli;
  cli.write("jobs.csv",
            "arrival,start,duration,slots,resources.memory,nodes,exclusive,requires.partition\n"
            "0,0,30,2,4,1,0,a\n0,100,5," +
                second_job + "\n");
  const Json summary =
      cli.summary(replay + "multi_host: true\nresources: {memory: amount}\n",
                  "--no-optimum --set 'hosts=[{name: n0, slots: 4, resources: {memory: 8}, labels: "
                  "{partition: a}}, {name: n1, slots: 4, resources: {memory: 8}, labels: {partition: b}}]'");
  CHECK(summary["recorded"]["idle_wait_share"].get<double>() == Approx(share));
}

TEST_CASE("queue.csv has the length of the simulated and of the recorded queue") {
  const Cli cli;
  cli.write("jobs.csv", recorded_jobs);
  cli.summary(replay, "--no-optimum");
  std::map<std::string, std::string> lengths;
  for (const CsvRow& row : cli.csv("out/queue.csv")) {
    lengths[row.at("time")] = row.at("queue_length") + " " + row.at("recorded_queue_length");
  }
  CHECK(Json{lengths["8"], lengths["80"], lengths["180"], lengths["320"]} == Json{"0 0", "3 3", "1 2", "0 1"});
  cli.summary(replay, "--no-optimum --set when_full=reject");
  CHECK_FALSE(cli.files("out").contains("queue.csv"));
}

TEST_CASE("a sweep compares with the record, warns once, and can rank by the error in start") {
  const Cli cli;
  cli.write("jobs.csv", recorded_jobs);
  const std::string sweep = replay + "sweep: {seeds: 2, measure: versus_recorded.median_start_error}\n";
  const Json summary = cli.summary(sweep, "--no-optimum", "sweep");
  const Json& measures = summary["settings"][0]["policies"][0]["measures"];
  CHECK(Json{measures["versus_recorded.median_start_error"]["mean"], measures["recorded.mean_wait"]["mean"]} ==
        Json{105, 187.5});
  REQUIRE(summary["notes"].size() == 1);
  CHECK_THAT(summary["notes"][0], has_text("face value"));
  CHECK_THAT(cli.refusal(sweep, "--set jobs.rate_factor=2", "sweep"), has_text("'rate_factor' changes the load"));
}

// The recorded figures are from a separate script over the log's columns.
TEST_CASE("EASY on the KTH log gives less than half the recorded wait, and the user is told") {
  SKIP_WITHOUT_DATA();
  const Json summary = Cli().summary(
      replay, "--no-optimum --no-job-log --set queue.order=easy --set hosts.pool.slots=100 --set jobs.file=" +
                  public_data("swf/KTH-SP2.swf.gz"));
  const Json& recorded = summary["recorded"];
  CHECK(Json{recorded["jobs"], recorded["p95_wait"]} == Json{28481, 84780});
  CHECK(recorded["mean_wait"].get<double>() == Approx(15385.255));
  CHECK(recorded["idle_wait_share"].get<double>() == Approx(0.5352).margin(0.003));
  CHECK(summary["policies"][0]["versus_recorded"]["mean_wait_ratio"].get<double>() == Approx(0.45).margin(0.01));
  CHECK_THAT(summary["warnings"].back(), has_text("face value"));
}

}  // namespace slotsim::testing
