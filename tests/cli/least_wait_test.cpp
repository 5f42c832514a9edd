#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

const std::string endless_queue = R"(capacity: concurrent
when_full: queue
hosts: [{name: pool, slots: 4}]
jobs: {source: trace, file: jobs.csv}
policies:
  - first-fit
  - {name: first-fit, label: shortest, queue: {priority: shortest}}
)";

// In order of arrival they wait 340 s in all, and shortest first 260 s. Of all 120 orders the best gives 190 s: it
// runs D, then B and C, and holds A back for 140 s.
const std::string jobs_worth_delaying = R"(id,arrival,slots,duration,user
A,0,4,100,ada
B,10,2,100,ada
C,20,2,50,bob
D,30,4,10,bob
E,400,1,10,cy
)";

}  // namespace

TEST_CASE("with unlimited waiting each policy is held against the least mean wait") {
  const Cli cli;
  cli.write("jobs.csv", jobs_worth_delaying);
  const Finished run = cli.attempt(endless_queue, "--offline-log");
  const Json summary = Json::parse(cli.read("out/summary.json"));
  for (const auto& [label, mean_wait] : {std::pair("first-fit", 68.0), std::pair("shortest", 52.0)}) {
    const Json policy = policy_of(summary, label);
    CHECK(policy["least_mean_wait"] == Json{{"lower", 38}, {"upper", 38}, {"exact", true}, {"max_wait", 140}});
    CHECK(policy["wait_ratio"].get<double>() == Approx(38 / mean_wait));
    CHECK(Json{policy["optimum"], policy["ratio"], policy["least_mean_wait_note"]} == Json{nullptr, nullptr, nullptr});
  }
  CHECK_THAT(run.out,
             has_text("(offline)") && has_text("38 s (73.1%) is for lack of capacity") && has_text("14 s (26.9%)"));
  std::vector<std::string> starts;
  for (const CsvRow& row : cli.csv("out/offline-jobs.csv")) {
    starts.push_back(row.at("starting_time"));
  }
  CHECK(starts == std::vector<std::string>{"140", "40", "40", "30", "400"});
  const CsvRow after_100_s = cli.csv("out/queue.csv").at(59);
  CHECK(Json{after_100_s.at("time"), after_100_s.at("offline_queue_length")} == Json::array({"120", "1"}));
}

TEST_CASE("there is no least mean wait under --no-optimum or max_wait, and the wait ratio is 1 if nobody waits") {
  const Cli cli;
  cli.write("jobs.csv", jobs_worth_delaying);
  for (const char* flags : {"--no-optimum", "--set queue.max_wait=1h"}) {
    const Json policy = cli.summary(endless_queue, flags)["policies"][0];
    CHECK(Json{policy.at("least_mean_wait"), policy.at("wait_ratio")} == Json{nullptr, nullptr});
    cli.shell("rm -r out");
    CHECK_THAT(cli.refusal(endless_queue + "sweep: {measure: wait_ratio}\n", flags, "sweep"),
               has_text("there is no wait_ratio"));
  }
  const Json roomy = cli.summary(endless_queue, "--set hosts.pool.slots=20")["policies"][0];
  CHECK(Json{roomy["least_mean_wait"]["upper"], roomy["wait_ratio"]} == Json{0, 1});
}

TEST_CASE("policies that start different jobs get bounds of their own, and are told what each is over") {
  const Cli cli;
  cli.write("jobs.csv", jobs_worth_delaying);
  const Json summary =
      cli.summary(endless_queue + "  - {name: first-fit, label: capped, queue: {limits: [{per: user, slots: 3}]}}\n",
                  "--offline-log");
  const Json capped = policy_of(summary, "capped");
  CHECK(Json{capped["mean_wait"], capped["least_mean_wait"]["lower"], capped["wait_ratio"]} == Json{0, 0, 1});
  CHECK_THAT(capped["least_mean_wait_note"], has_text("3 of 5") && has_text("limits"));
  CHECK(policy_of(summary, "first-fit")["least_mean_wait"]["lower"] == 38);
  CHECK_THAT(policy_of(summary, "first-fit")["least_mean_wait_note"], has_text("5 of 5") && has_text("does not hold"));
  CHECK(cli.csv("out/offline-jobs.csv").at(0).at("starting_time") == "140");
}

TEST_CASE("a sweep has the least mean wait, and can rank by the wait ratio") {
  const Cli cli;
  cli.write("jobs.csv", jobs_worth_delaying);
  const Finished sweep = cli.attempt(endless_queue + "sweep: {seeds: 2, measure: wait_ratio}\n", "", "sweep");
  CHECK_THAT(sweep.out, has_text("least possible") && has_text("38 s"));
  const Json shortest = Json::parse(cli.read("out/summary.json"))["settings"][0]["policies"][1];
  CHECK(Json{shortest["label"], shortest["rank"], shortest["measures"]["least_mean_wait.lower"]["mean"]} ==
        Json{"shortest", 1, 38});
  CHECK(std::stod(cli.csv("out/runs.csv").at(0).at("wait_ratio")) == Approx(38.0 / 68));
}

}  // namespace slotsim::testing
