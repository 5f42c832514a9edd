#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

const std::string one_node = R"(capacity: concurrent
hosts: [{name: node, slots: 2}]
jobs: {source: trace, file: jobs.csv}
policies: [first-fit]
)";

const std::string erlang = R"(capacity: concurrent
hosts: [{name: node, slots: 10}]
jobs: {source: generate, count: 400000, rate: 7, classes: [{duration: {exponential: 1}}]}
warm_up: 100
policies: [balance]
)";

std::vector<std::string> column_of(const Cli& cli, const std::string& column) {
  std::vector<std::string> cells;
  for (const CsvRow& row : cli.csv("out/jobs-first-fit.csv")) {
    cells.push_back(row.at(column));
  }
  return cells;
}

using Cells = std::vector<std::string>;

}  // namespace

TEST_CASE("generated load gives Erlang's rejections and waits") {
  const Cli cli;
  const std::string flags = "--no-job-log --no-optimum ";
  const Json rejecting = cli.summary(erlang, flags)["policies"][0];
  CHECK(rejecting["rejection_rate"].get<double>() == Approx(0.078741).epsilon(0.03));
  CHECK(rejecting["utilization"].get<double>() == Approx(0.7 * (1 - 0.078741)).epsilon(0.01));
  const Json waiting = cli.summary(erlang, flags + "--set when_full=queue --set jobs.count=2e6")["policies"][0];
  CHECK(waiting["mean_wait"].get<double>() == Approx(0.07391).epsilon(0.05));
}

TEST_CASE("the offline schedule turns a short job away for a long one") {
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration,slots\n0,10,1\n5,100,2\n105,0,1\n");
  const Json policy = cli.summary(one_node, "--set policies=[weighted-assignment-vc]")["policies"][0];
  CHECK(Json{policy["value"], policy["optimum"]["lower"], policy["optimum"]["upper"], policy["optimum"]["exact"]} ==
        Json{10, 200, 200, true});
  CHECK(policy["optimum"]["utilization"].get<double>() == Approx(200.0 / 210));
  CHECK(policy["guarantee"].is_null());
  CHECK(cli.summary(one_node, "--set objective=jobs")["policies"][0]["ratio"] == 1);
}

TEST_CASE("unlimited waiting is judged by the makespan and backfilling says what it knows") {
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration,slots\n0,10,1\n0,10,2\n0,10,1\n0,1,3\n");
  const Json fifo = cli.summary(one_node, "--set when_full=queue")["policies"][0];
  CHECK((fifo["optimum"].is_null() && fifo["ratio"].is_null() && fifo["optimum_note"].is_string()));
  CHECK(Json{fifo["makespan"], fifo["rejected"], fifo["knows"]} == Json{30, 1, Json::array()});
  CHECK(fifo["makespan_at_least"].get<double>() == Approx(20));
  const Json easy = cli.summary(one_node, "--set when_full=queue --set queue.order=easy")["policies"][0];
  CHECK(column_of(cli, "starting_time") == Cells{"0", "10", "0", ""});
  CHECK(column_of(cli, "allocated_resources") == Cells{"0", "0-1", "1", ""});
  CHECK(easy["knows"] == Json{"run times (for backfilling)"});
}

TEST_CASE("an outage fails a job or has it retried as the scenario says") {
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration\n0,100\n");
  const std::string outage = "--set when_full=queue --set 'failures.outages=[{hosts: node, from: 30, until: 1m}]' ";
  CHECK(cli.summary(one_node, outage)["policies"][0]["failed"] == 1);
  CHECK(column_of(cli, "final_state") == Cells{"COMPLETED_FAILED"});
  CHECK(cli.summary(one_node, outage + "--set failures.interrupted=retry")["policies"][0]["value"] == 100);
  CHECK(column_of(cli, "finish_time") == Cells{"160"});
}

TEST_CASE("cores and watts and a network in YAML match cases worked out on paper") {
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration\n0,10\n0,10\n");
  CHECK(cli.summary(one_node, "--set hosts.node.cores=1")["execution"] == "activities");
  CHECK(column_of(cli, "finish_time") == Cells{"20", "20"});
  const Json powered =
      cli.summary(one_node, "--set hosts.node.cores=4 --set 'hosts.node.watts={idle: 100, busy: 300}'");
  CHECK(powered["policies"][0]["energy"].get<double>() == Approx(10 * 200));
  cli.write("jobs.csv", "arrival,duration,input\n0,10,500MB\n0,10,1GB\n");
  cli.summary(one_node, "--set network.host_bandwidth=100MBps");
  CHECK(std::stod(column_of(cli, "finish_time").at(0)) == Approx(20));
  CHECK(std::stod(column_of(cli, "finish_time").at(1)) == Approx(25));
}

TEST_CASE("a datacenter that cannot be simulated is refused in one line") {
  const auto [flags, message] = GENERATE(table<std::string, std::string>({
      {"--set energy=true", "watts"},
      {"--set hosts.node.cores=1 --set execution=timers", "timers cannot simulate more slots than cores"},
      {"--set 'failures.outages=[{hosts: nod, from: 1}]'", "did you mean 'node'?"},
      {"--set warm_up=1h", "the warm-up leaves nothing to measure"},
      {"--set 'jobs.columns={input: bytes}'", "the hosts need a network"},
      {"--set 'hosts={file: broken.xml}'", "broken.xml"},
  }));
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration,bytes\n0,10,5\n");
  cli.write("broken.xml", "<?xml version='1.0'?>\n<platform version=\"4.1\"><zone");
  const std::string error = cli.refusal(one_node, flags);
  CHECK_THAT(error, has_text(message));
  CHECK(std::ranges::count(error, '\n') == 1);
}

TEST_CASE("jobs of 0.1 s that arrive every 0.1 s all fit one slot") {
  const Cli cli;
  std::string jobs = "arrival,duration,slots\n";
  for (int job = 0; job < 1000; ++job) {
    jobs += std::to_string(job / 10) + "." + std::to_string(job % 10) + ",0.1,2\n";
  }
  cli.write("jobs.csv", jobs + "0.05,0.1,2\n");
  const std::string execution = GENERATE("timers", "activities");
  const Json policy = cli.summary(one_node, "--set execution=" + execution)["policies"][0];
  CHECK(policy["placed"] == 1000);
  CHECK(policy["optimum"]["lower"].get<double>() == Approx(200));
  CHECK(policy["optimum"]["upper"].get<double>() == Approx(200).epsilon(0.002));
}

TEST_CASE("an outage may be given in the dates or epoch times of a trace") {
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration\n2025-03-01T00:00:00,10\n2025-03-02T00:00:00,10\n2025-03-04T00:00:00,10\n");
  const auto outage = [](const std::string& ends) {
    return "--set 'failures={outages: [{hosts: node, " + ends + "}]}'";
  };
  const std::string flags =
      GENERATE_COPY(outage("from: 2025-03-01T12:00:00, until: 2025-03-03"),
                    outage("from: 1740830400, until: 1740960000"), outage("from: 12h, until: 2d"),
                    outage("from: 2025-03-01T23:00:00, until: 2025-03-03") + " --set jobs.rate_factor=4");
  cli.summary(one_node, flags);
  CHECK(column_of(cli, "host") == Cells{"node", "", "node"});
  cli.write("jobs.csv", "arrival,duration\n0,10\n");
  CHECK_THAT(cli.refusal(one_node, outage("from: 2025-03-01")), has_text("the jobs have none"));
}

TEST_CASE("a speed factor of 0 pauses a job") {
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration\n0,10\n");
  cli.summary(one_node, "--set 'hosts.node.speed_profile={steps: [[4, 0], [7, 1]]}'");
  CHECK(column_of(cli, "finish_time") == Cells{"13"});
}

}  // namespace slotsim::testing
