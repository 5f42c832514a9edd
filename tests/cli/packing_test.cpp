#include <map>
#include <string>

#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

const std::string gpu_trace = R"(capacity: horizon
resources: {memory: amount, gpu: devices}
objective: {resource: gpu}
hosts:
  - {name: rare, slots: 8, resources: {memory: 64, gpu: 2}}
  - {name: common, slots: 8, resources: {memory: 64, gpu: 2}}
jobs: {source: trace, file: jobs.csv}
policies: [first-fit]
)";
const std::string gpu_jobs = "hosts,resources.gpu,resources.memory\n,1,1\n,1,1\nrare,1,1\nrare,1,1\n";

}  // namespace

TEST_CASE("the results say whether a policy was told the mix") {
  const std::string name = GENERATE("fgd", "least-stranding", "forecast");
  const Cli cli;
  cli.write("jobs.csv", gpu_jobs);
  cli.write("earlier.csv", gpu_jobs);
  const std::string head = "{name: " + name + ", label: ";
  const Json summary = cli.summary(gpu_trace, "--set 'policies=[" + head + "plain}, " + head + "known, mix: known}, " +
                                                  head + "history, history: earlier.csv}]'");
  const Json told = name == "forecast" ? Json{"job_mix", "job_count"} : Json{"job_mix"};
  CHECK(policy_of(summary, "plain")["knows"].empty());
  CHECK(policy_of(summary, "plain")["options"]["mix"] == "learned");
  for (const char* label : {"known", "history"}) {
    CHECK(policy_of(summary, label)["knows"] == told);
    if (name == "least-stranding") {
      CHECK(logged(cli, label, "host") == std::vector<std::string>{"common", "common", "rare", "rare"});
    }
  }
}

TEST_CASE("check says what a packing policy lacks") {
  const Cli cli;
  cli.write("jobs.csv", gpu_jobs);
  for (const auto& [policy, message] : std::map<std::string, std::string>{
           {"fgd]' --set 'objective=utilization", "needs an 'objective' such as 'objective: {resource: gpu}'"},
           {"{name: fgd, ignore: [memroy]}]", "did you mean 'memory'?"},
           {"{name: least-stranding, ignore: gpu}]", "packs 'gpu', so it cannot ignore it"},
           {"{name: dot-product, ignore: [slots, gpu, memory]}]", "nothing to score"},
           {"{name: balanced-allocation, ignore: [slots, gpu]}]", "must leave two"},
           {"{name: most-allocated, ignore: {memory: 1}}]", "must be a list of names"},
           {"{name: fgd, mix: learnt}]", "did you mean 'learned'?"},
           {"{name: fgd, mix: learned, history: jobs.csv}]", "takes no 'history'"}}) {
    CHECK_THAT(cli.refusal(gpu_trace, "--set 'policies=[" + policy + "'", "check"), has_text(message));
  }
  for (const std::string name : {"fgd", "least-stranding", "balanced-allocation"}) {
    CHECK_THAT(cli.refusal(small_scenario, "--set policies=[" + name + "]", "check"), has_text("needs 'resources'"));
  }
}

TEST_CASE("the packing policies keep room for training jobs when slots return") {
  const Json summary = Cli().shipped("datacenter/gpu-cluster.yaml",
                                     "--no-optimum --set 'policies=[least-allocated, fgd, least-stranding]'");
  const double spread = policy_of(summary, "least-allocated")["value"];
  CHECK(policy_of(summary, "fgd")["value"] > 1.2 * spread);
  CHECK(policy_of(summary, "least-stranding")["value"] > 1.2 * spread);
}

// The published figures are those of Weng et al.'s expected results, at the end of the run.
TEST_CASE("the GPU study meets the published figures, and least-stranding passes them") {
  SKIP_WITHOUT_DATA();
  const auto [list, fgd, dot_product] = GENERATE(table<std::string, double, double>(
      {{"default", 0.9539, 0.9085}, {"gpuspec33", 0.9455, 0.8914}, {"gpushare60", 0.9140, 0.8711}}));
  const Cli cli;
  static_cast<void>(cli.shipped(
      "studies/gpu-packing.yaml",
      "--no-optimum --set sweep.vary=null --set sweep.seeds=2 --set hosts.file=" +
          public_data("alibaba/openb_node_list_gpu_node.csv") +
          " --set jobs.file=" + public_data("alibaba/openb_pod_list_" + list + ".csv") +
          " --set 'policies=[{name: fgd, mix: known, ignore: [memory]}, {name: dot-product, ignore: [memory]}, "
          "least-stranding]'",
      "sweep"));
  std::map<std::string, double> allocated;
  for (const CsvRow& row : cli.csv("out/summary.csv")) {
    allocated[row.at("policy")] = std::stod(row.at("resources.gpu.utilization_mean"));
  }
  CHECK(allocated["fgd"] == Approx(fgd).margin(0.005));
  CHECK(allocated["dot-product"] == Approx(dot_product).margin(0.007));
  CHECK(allocated["least-stranding"] > fgd + 0.005);
}

}  // namespace slotsim::testing
