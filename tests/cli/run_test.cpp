#include <set>

#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

const std::string two_hosts = R"(capacity: horizon
hosts: [{name: A, slots: 1}, {name: B, slots: 2, weight: 3}, {name: C, slots: 0}]
jobs: {source: trace, file: jobs.csv}
policies: [first-fit]
)";
// First-fit gives A to the job that could have had B.
const std::string four_jobs = "id,arrival,duration,hosts\nj1,1,10,A|B\nj2,2,10,A\nj3,3,10,B|C\nj4,4,10,(none)\n";

}  // namespace

TEST_CASE("every result file of a run matches a case worked out on paper") {
  const Cli cli;
  cli.write("jobs.csv", four_jobs);
  const Json summary = cli.summary(two_hosts);
  CHECK(summary == Json::parse(cli.read("out/summary.json")));
  CHECK(summary["format"] == 1);
  const Json& instance = summary["instance"];
  CHECK(Json{instance["hosts"], instance["slots"], instance["jobs"], instance["k"], instance["d"]} ==
        Json{3, 3, 4, 1, 2});
  const Json policy = policy_of(summary, "first-fit");
  CHECK(Json{policy["placed"], policy["rejected"], policy["failed"], policy["value"]} == Json{2, 2, 0, 4});
  CHECK(policy["optimum"] == Json{{"lower", 7},
                                  {"upper", 7},
                                  {"exact", true},
                                  {"utilization", 1},
                                  {"placed", 3},
                                  {"resources", Json::object()},
                                  {"bottleneck_resource", nullptr}});
  CHECK(policy["ratio"] == 4.0 / 7);
  CHECK(policy["guarantee"].is_null());
  CHECK(cli.read("out/jobs-first-fit.csv") ==
        "job_id,submission_time,requested_number_of_resources,final_state,starting_time,execution_time,finish_time,"
        "waiting_time,allocated_resources,host,workload_name\n"
        "j1,1,1,COMPLETED_SUCCESSFULLY,1,10,11,0,0,A,w0\nj2,2,1,REJECTED,,,,,,,w0\n"
        "j3,3,1,COMPLETED_SUCCESSFULLY,3,10,13,0,1,B,w0\nj4,4,1,REJECTED,,,,,,,w0\n");
  CHECK(cli.read("out/timeline.csv") ==
        "time,policy,offered,placed,utilization,optimum_utilization\n"
        "1,first-fit,1,1,0.3333333333333333,0.3333333333333333\n2,first-fit,2,1,0.3333333333333333,0.6666666666666666\n"
        "3,first-fit,3,2,0.6666666666666666,1\n4,first-fit,4,2,0.6666666666666666,1\n");
}

TEST_CASE("the bottleneck is marked in hosts.csv and named in the terminal") {
  const Cli cli;
  cli.write("jobs.csv", "hosts\nscarce\nscarce\nscarce\nscarce|plenty\n");
  const Finished run =
      cli.attempt(two_hosts, "--set 'hosts=[{name: plenty, slots: 9}, {name: scarce, count: 2, slots: 1}]'");
  CHECK_THAT(run.out, has_text("Bottleneck: scarce."));
  CHECK_THAT(run.out, has_text("first-fit       3         1        27.3%    27.3%  1.0000  0.5000"));
  const std::vector<CsvRow> hosts = cli.csv("out/hosts.csv");
  CHECK(hosts.at(0).at("bottleneck") + hosts.at(1).at("bottleneck") + hosts.at(2).at("bottleneck") == "011");
}

TEST_CASE("a seed gives the same bytes on any number of cores and so does the resolved scenario") {
  const Cli cli;
  const std::string flags = GENERATE("",
                                     "--set capacity=concurrent --set jobs.rate=3 --set 'jobs.classes=[{duration: "
                                     "{exponential: 90}, candidates: 2}]'");
  cli.summary(small_scenario, flags + " --set seed=7");
  REQUIRE(cli.shell("taskset -c 0 slotsim run s.yaml --out one --set seed=7 " + flags).code == 0);
  REQUIRE(cli.shell("slotsim run out/scenario.yaml --out again").code == 0);
  REQUIRE(cli.shell("slotsim run out/scenario.yaml --out other --set seed=8").code == 0);
  CHECK((cli.files("one") == cli.files("out")));
  CHECK((cli.files("again") == cli.files("out")));
  CHECK(cli.read("other/jobs-random.csv") != cli.read("out/jobs-random.csv"));
}

TEST_CASE("adding a policy changes no other's result") {
  const Cli cli;
  cli.summary(small_scenario, "--set 'policies=[random, ranking]'");
  const auto before = cli.files("out");
  cli.summary(small_scenario, "--set 'policies=[two-choices, ranking, perturbed-greedy, random]'");
  CHECK(cli.read("out/jobs-random.csv") == before.at("jobs-random.csv"));
  CHECK(cli.read("out/jobs-ranking.csv") == before.at("jobs-ranking.csv"));
}

TEST_CASE("an exported instance runs to the same job logs") {
  const Cli cli;
  const std::string odd_names = "--set 'hosts.small.name=\"=s,m\"' --set hosts.big.weight=0.1";
  const Json direct = cli.summary(small_scenario, odd_names);
  const std::string log = cli.read("out/jobs-weighted-assignment-vc.csv");
  REQUIRE(cli.shell("slotsim export s.yaml --out native " + odd_names).code == 0);
  const Json again = cli.summary(
      small_scenario, "--set 'hosts={file: native/hosts.csv}' --set 'jobs={source: trace, file: native/jobs.csv}'");
  CHECK(cli.read("out/jobs-weighted-assignment-vc.csv") == log);
  CHECK(again["groups"] == direct["groups"]);
  CHECK_THAT(log, has_text("\"'=s,m-0\""));
}

TEST_CASE("no jobs and no slots are valid") {
  const Cli cli;
  const std::string all = "--set 'policies=[weighted-assignment-vw, forecast, {name: guarded, policy: random}, msvv]' ";
  const std::string capacity = GENERATE("horizon", "concurrent");
  const std::string emptied = GENERATE("--set jobs.count=0", "--set 'hosts=[{name: a, slots: 0}]'",
                                       "--set 'hosts=[{name: a, count: 0, slots: 1}]'");
  const Json summary = cli.summary(
      small_scenario,
      all + "--set jobs.rate=1 --set 'jobs.classes=[{duration: 5}]' --set capacity=" + capacity + " " + emptied);
  for (const Json& policy : summary["policies"]) {
    CHECK(Json{policy["placed"], policy["utilization"], policy["ratio"]} == Json{0, 0, 1});
    CHECK(policy["rejected"] == summary["instance"]["jobs"]);
  }
}

TEST_CASE("the shared flags leave out what they name") {
  const Cli cli;
  cli.summary(small_scenario);
  cli.write("out/jobs-mine.csv", "not a job log");
  const Finished quiet = cli.attempt(small_scenario, "--quiet --no-job-log --no-optimum");
  CHECK((quiet.code == 0 && quiet.out.empty() && quiet.err.empty()));
  CHECK_FALSE(cli.files("out").contains("jobs-random.csv"));
  CHECK(cli.files("out").contains("jobs-mine.csv"));
  const Json policy = Json::parse(cli.read("out/summary.json"))["policies"][0];
  CHECK((policy["optimum"].is_null() && policy["ratio"].is_null()));
  CHECK(cli.csv("out/timeline.csv").at(0).at("optimum_utilization").empty());
}

TEST_CASE("names and labels cannot lead out of the results folder") {
  const Cli cli;
  cli.write("s.yaml", small_scenario);
  REQUIRE(cli.shell("slotsim run s.yaml --set name=.. --set policies.random.label=/../../x").code == 0);
  CHECK(cli.files("results/%2E.").contains("jobs-%2F..%2F..%2Fx.csv"));
  CHECK(cli.files("").size() == 2);
}

TEST_CASE("check describes the instance and writes nothing") {
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration,slots,requires.gpu\n0,100,2,\n50,100,0,\n100,50,5,\n100,20,1,T4\n");
  const Finished check = cli.attempt(two_hosts, "--set capacity=concurrent", "check");
  CHECK_THAT(check.out, has_text("3 jobs on 3 hosts") && has_text("span            100 s") &&
                            has_text("slots a job     1 to 5, median 2") && has_text("156.7% of capacity"));
  CHECK_THAT(check.err, has_text("1 row skipped") && has_text("(line 3)") && has_text("no host has gpu 'T4'") &&
                            has_text("1 job larger than every eligible host"));
  CHECK_FALSE(cli.files("").contains("out"));
  CHECK(cli.summary(two_hosts, "", "check")["instance"]["left_out"][0]["first_lines"] == Json{3});
}

TEST_CASE("a label matches whatever the case and spacing of its header") {
  const Cli cli;
  cli.write("nodes.csv", "Name;Slots;GPU Model\na;1;T4\nb;1;t4\n");
  cli.write("jobs.csv", "requires.gpu_model\nt4\n");
  cli.summary(two_hosts, "--set 'hosts={file: nodes.csv}'");
  CHECK(cli.csv("out/jobs-first-fit.csv").at(0).at("host") == "b");
}

TEST_CASE("explain shows the loads and offers and scores of one decision") {
  const Cli cli;
  cli.write("jobs.csv", "id,hosts\na,A\nb,B\nc,A|B\n");
  const Finished run = cli.attempt(two_hosts, "--set policies=[balance] --explain c");
  CHECK_THAT(run.out, has_text("balance: job c at 0 s went to B") && has_text("A      1/1       1      -  not open") &&
                          has_text("B      1/2       1    0.5  <- won"));
  CHECK_THAT(cli.refusal(two_hosts, "--explain z"), has_text("no job has this id"));
}

TEST_CASE("a forecast's choices do not change when the later jobs do") {
  const Cli cli;
  cli.write("history.csv", "hosts\nA|B\nA\nA\nB|C\n");
  const std::string flags = "--set 'hosts=[{name: A, slots: 3}, {name: B, slots: 3}, {name: C, slots: 3}]' ";
  std::set<std::string> first_choices;
  for (const char* later : {"A\nA\nA\n", "B\nB\nB\n"}) {
    cli.write("jobs.csv", std::string("hosts\nA|B\nA|B\n") + later);
    const Json summary = cli.summary(two_hosts, flags + "--set 'policies=[{name: forecast, history: history.csv}]'");
    CHECK(policy_of(summary, "forecast")["knows"] == Json{"job_mix", "job_count"});
    const std::vector<CsvRow> log = cli.csv("out/jobs-forecast.csv");
    first_choices.insert(log.at(0).at("host") + log.at(1).at("host"));
  }
  CHECK(first_choices == std::set<std::string>{"BB"});  // the history says that A is scarce
}

}  // namespace slotsim::testing
