#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

using Cells = std::vector<std::string>;

const std::string two_gpu_hosts = R"(capacity: horizon
resources: {memory: amount, gpu: devices}
multi_host: true
hosts: [{name: n, count: 2, slots: 16, resources: {memory: 64GiB, gpu: 2}}]
jobs: {source: trace, file: jobs.csv}
policies: [first-fit]
)";

std::string with_class(const std::string& keys) {
  return "--set 'jobs={source: generate, count: 5, classes: [{" + keys + "}]}'";
}

}  // namespace

TEST_CASE("shares add exactly, go to the fullest device, and never span two") {
  const Cli cli;
  std::string jobs = "resources.gpu\n";
  for (int share = 0; share < 10; ++share) {
    jobs += "0.1\n";
  }
  cli.write("jobs.csv", jobs + "0.5\n0.6\n0.7\n0.3\n0.6\n0.5\n");
  cli.summary(two_gpu_hosts);
  Cells devices(10, "0");
  devices.insert(devices.end(), {"1", "2", "3", "1", "", ""});  // 0.2, 0.4 and 0.3 are left
  CHECK(logged(cli, "first-fit", "devices.gpu") == devices);
}

TEST_CASE("a job is split evenly over its nodes, or takes slots wherever they are free") {
  const Cli cli;
  cli.write("jobs.csv", "slots,nodes,exclusive,resources.gpu\n5,2,,2\n20,any,,\n1,1,true,\n");
  const Json summary = cli.summary(two_gpu_hosts);
  CHECK(logged(cli, "first-fit", "host") == Cells{"n-0|n-1", "n-0|n-1", ""});
  CHECK(logged(cli, "first-fit", "allocated_resources") == Cells{"0-2 16-17", "3-15 18-24", ""});
  CHECK(logged(cli, "first-fit", "devices.gpu") == Cells{"0 2", "", ""});
  CHECK(summary["policies"][0]["value"] == 25);
}

TEST_CASE("every policy and the example plugins place jobs that have resources and span hosts") {
  const std::string capacity = GENERATE("horizon", "concurrent");
  const Cli cli;
  const Json summary = cli.summary("capacity: " + capacity +
                                   R"(
resources: {memory: amount, gpu: devices}
multi_host: true
objective: {resource: gpu}
hosts:
  - {name: gpu, count: 30, slots: 16, weight: 2, resources: {memory: 64GiB, gpu: 4}, labels: {partition: [gpu, all]}}
  - {name: cpu, count: 10, slots: 32, resources: {memory: 64GiB}, labels: {partition: all}}
jobs:
  source: generate
  count: 150
  rate: 1
  classes:
    - {name: serve, share: 4, duration: 200, slots: {uniform: [1, 4]}, resources: {memory: {uniform: [1GiB, 16GiB]}, gpu: {choice: [0.25, 0.5, 1]}}}
    - {name: train, duration: 200, slots: 9, nodes: 2, resources: {gpu: 4}, requires: {partition: gpu}}
    - {name: mpi, duration: 200, slots: 40, nodes: any, resources: {memory: 100GiB}, requires: {partition: all}}
    - {name: whole, share: 0.2, duration: 200, slots: 2, exclusive: true}
policies: [weighted-assignment, weighted-assignment-vc, weighted-assignment-vw, first-fit, best-fit, round-robin, random,
  two-choices, balance, high-degree, min-degree, ranking, perturbed-greedy, msvv, forecast, {name: guarded, policy: balance},
  {name: plugin, label: plain, library: )" EXAMPLE_PLUGIN "}, {name: plugin, label: aware, library: " KEEP_GPUS_USABLE
                                   "}]\n");
  for (const Json& policy : summary["policies"]) {
    CAPTURE(policy["label"]);
    CHECK(policy["placed"] > 50);
    CHECK(policy["rejected"] > 0);
    CHECK(policy["value"] <= policy["optimum"]["upper"]);
    CHECK(policy["guarantee"].is_null());
  }
}

TEST_CASE("WeightedAssignment takes a host's room for how many more such jobs would fit") {
  const std::string capacity = GENERATE("horizon", "concurrent");
  const Cli cli;
  cli.write("jobs.csv", "arrival,duration,resources.memory\n0,9,8\n1,9,8\n2,9,8\n3,9,8\n");
  const Json summary = cli.summary("capacity: " + capacity + R"(
resources: {memory: amount}
hosts: [{name: tight, slots: 2, resources: {memory: 8}}, {name: roomy, slots: 2, resources: {memory: 64}}]
jobs: {source: trace, file: jobs.csv}
policies: [weighted-assignment-vc]
)");
  CHECK(logged(cli, "weighted-assignment-vc", "host").front() == "roomy");
  CHECK_THAT(summary["policies"][0]["notes"].dump(), has_text("how many more"));
}

TEST_CASE("a plugin reads resources and names a device, also under a guard") {
  const Cli cli;
  cli.write("jobs.csv", "resources.gpu\n0.25\n0.25\n0.25\n");
  cli.summary(two_gpu_hosts, "--set 'policies=[{name: plugin, library: " KEEP_GPUS_USABLE
                             "}, {name: guarded, policy: {name: plugin, library: " KEEP_GPUS_USABLE "}}]'");
  CHECK(logged(cli, "plugin", "devices.gpu") == Cells{"0", "1", "0"});
  CHECK(logged(cli, "guarded", "devices.gpu") == Cells{"0", "1", "0"});
}

TEST_CASE("a plugin that names a full device or the same host twice ends the run") {
  const auto [jobs, message] = GENERATE(table<std::string, std::string>({
      {"resources.gpu\n0.6\n0.6\n", "chose device 0 of 'gpu' on host 'n-0' for job 1"},
      {"slots,nodes\n2,2\n", "host 'n-0', which already has a part of this job"},
      {"resources.memory\n40GiB\n40GiB\n", "host 'n-0', which has too little free"},
  }));
  const Cli cli;
  cli.write("jobs.csv", jobs);
  const Finished run = cli.attempt(two_gpu_hosts, "--set 'policies=[{name: plugin, library: " FAULTY_PLUGINS "}]'");
  CHECK(run.code == 1);
  CHECK_THAT(run.err, has_text(message));
}

TEST_CASE("a job that can never fit is rejected and counted, with what it lacks") {
  const Cli cli;
  cli.write(
      "jobs.csv",
      "id,slots,nodes,resources.memory,resources.gpu\na,1,1,65GiB,\nb,1,1,,3\nc,33,any,,\nd,3,3,,\ne,32,any,128GiB,\n");
  const Finished run = cli.attempt(two_gpu_hosts);
  CHECK_THAT(run.err, has_text("lack of memory even on empty hosts, the first being 'a' with memory 65 GiB") &&
                          has_text("lack of gpu even on empty hosts, the first being 'b'") &&
                          has_text("lack of slots") && has_text("more nodes than eligible hosts"));
  CHECK(logged(cli, "first-fit", "host") == Cells{"", "", "", "", "n-0|n-1"});

  cli.write("jobs.csv", "resources.memory,resources.gpu\n100,1\n");
  const std::string hosts =
      "[{name: a, slots: 1, resources: {memory: 200}}, {name: b, slots: 1, resources: {memory: 50, gpu: 1}}]";
  CHECK_THAT(cli.attempt(two_gpu_hosts, "--set 'hosts=" + hosts + "'").err, has_text("lack of memory and gpu even"));
}

TEST_CASE("run --explain names the resource that closed a host") {
  const Cli cli;
  cli.write("jobs.csv", "id,resources.memory,resources.gpu\na,60GiB,\nb,8GiB,2\nc,8GiB,0.5\n");
  CHECK_THAT(cli.attempt(two_gpu_hosts, "--explain c").out,
             has_text("not open: too little memory") && has_text("not open: too little gpu"));
}

TEST_CASE("demands that make no sense are refused with their place and cause") {
  const auto [flags, message] = GENERATE(table<std::string, std::string>({
      {with_class("resources: {memroy: 1}"), "the resource 'memroy' is not declared; did you mean 'memory'?"},
      {with_class("resources: {memory: -1}"), "'memory' must be a number of at least 0"},
      {with_class("resources: {gpu: 1.5}"), "a share of one device, or whole devices"},
      {with_class("resources: {gpu: {choice: [1, 2.5]}}"), "a share of one device, or whole devices"},
      {with_class("slots: 4, nodes: 2, resources: {gpu: 3}"), "does not divide by the job's 2 nodes"},
      {with_class("nodes: any, resources: {gpu: 1}"), "'nodes: any' cannot ask for devices"},
      {with_class("resources: {gpu: 2GiB}"), "a number of devices, without a unit"},
      {with_class("resources: {memory: 5min}"), "must be a size"},
      {with_class("slots: 2, nodes: 3"), "needs at least 3 slots"},
      {with_class("slots: 2, nodes: 2") + " --set multi_host=false", "'nodes' needs 'multi_host: true'"},
      {with_class("slots: {choice: [1, 2], weights: [1]}"), "a number for each of the 2 values"},
      {with_class("") + " --set hosts.n.resources.gpu=0.5", "a host has whole devices"},
      {with_class("") + " --set objective={resource:\\ fpga}", "the resource 'fpga' is not declared"},
      {with_class("") + " --set resources.slots=amount", "slots are always the first resource"},
  }));
  CAPTURE(flags);
  CHECK_THAT(Cli().refusal(two_gpu_hosts, flags), has_text(message));
}

TEST_CASE("the HPC2N log runs whole on its 120 nodes, and under fifo as on one pool") {
  SKIP_WITHOUT_DATA();
  const std::string order = GENERATE("fifo", "easy", "conservative");
  const Cli cli;
  const std::string scenario = "capacity: concurrent\nwhen_full: queue\nqueue: {order: " + order +
                               "}\njobs: {source: trace, file: " + public_data("swf/hpc2n.swf") +
                               "}\npolicies: [balance]\n";
  cli.summary(scenario + "hosts: [{name: pool, slots: 240}]\n", "--no-optimum");
  const Cells pooled = logged(cli, "balance", "starting_time");
  const Json summary =
      cli.summary(scenario + "multi_host: true\nhosts: [{name: node, count: 120, slots: 2}]\n", "--no-optimum");
  CHECK(summary["policies"][0]["placed"] == 3145);
  CHECK(summary["policies"][0]["rejected"] == 0);
  if (order == "fifo") {
    CHECK(logged(cli, "balance", "starting_time") == pooled);
  }
}

}  // namespace slotsim::testing
