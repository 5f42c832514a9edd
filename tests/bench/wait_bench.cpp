// The least mean wait, in whole runs of the built program.
#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <string>

#include "tests/bench/bench.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::bench {
namespace {

struct WaitRun {
  Cost cost;
  double lower = 0;
  double upper = 0;
  double policy = 0;
};

WaitRun run_easy(const std::string& hosts_and_jobs, const std::string& flags, int repeats) {
  const testing::Scratch scratch;
  const std::string scenario =
      scratch.write("s.yaml", "capacity: concurrent\nwhen_full: queue\nqueue: {order: easy}\npolicies: [first-fit]\n" +
                                  hosts_and_jobs);
  WaitRun run{measure_command(fmt::format("exec '{}' run {} --quiet --out {} {} 2>/dev/null", SLOTSIM_PROGRAM, scenario,
                                          scratch.path("out"), flags),
                              repeats)};
  const nlohmann::json policy = nlohmann::json::parse(scratch.read("out/summary.json"))["policies"][0];
  if (const nlohmann::json& least = policy["least_mean_wait"]; !least.is_null()) {
    run = {run.cost, least["lower"].get<double>(), least["upper"].get<double>(), policy["mean_wait"].get<double>()};
  }
  return run;
}

std::string range_of(const WaitRun& run) {
  return fmt::format("{:.4g} to {:.4g} s, easy {:.4g} s", run.lower, run.upper, run.policy);
}

void expect_cheap(const std::string& what, const std::string& scenario, const WaitRun& run) {
  const double easy = run_easy(scenario, "--no-optimum", 3).cost.seconds;
  expect_at_most(what + ": time over a whole easy run", run.cost.seconds / easy, 100,
                 fmt::format("{:.2f} s against {:.3f} s; {}", run.cost.seconds, easy, range_of(run)));
}

// Jobs of 1 to 32 slots, at a load of 85%.
std::string generated(int hosts, int slots, int jobs) {
  return fmt::format(R"(hosts: [{{name: node, count: {}, slots: {}}}]
jobs:
  source: generate
  count: {}
  rate: {}
  classes:
    - {{name: narrow, share: 6, slots: 1, duration: {{exponential: 1h}}}}
    - {{name: middle, share: 3, slots: 8, duration: {{exponential: 1h}}}}
    - {{name: wide, share: 1, slots: 32, duration: {{exponential: 1h}}}}
)",
                     hosts, slots, jobs, (hosts == 1 ? 0.85 : 0.98) * hosts * slots / 6.2 / 3600);
}

void expect_linear(const std::string& what, int hosts, int slots) {
  const WaitRun small = run_easy(generated(hosts, slots, 30'000), "", 2);
  const WaitRun large = run_easy(generated(hosts, slots, 300'000), "", 1);
  expect_cheap("30,000 jobs on " + what, generated(hosts, slots, 30'000), small);
  expect_at_most("ten times the jobs: time", large.cost.seconds / small.cost.seconds, 15,
                 fmt::format("{:.2f} s against {:.2f} s; {}", large.cost.seconds, small.cost.seconds, range_of(large)));
  expect_at_most("ten times the jobs: memory", large.cost.peak_mb / small.cost.peak_mb, 15,
                 fmt::format("{:.0f} MB against {:.0f} MB", large.cost.peak_mb, small.cost.peak_mb));
}

const Case wait_scale("wait-scale", [] {
  expect_linear("one pool", 1, 256);
  expect_linear("100 hosts", 100, 32);
});

const Case wait_logs("wait-logs", [] {
  if (!testing::has_public_data()) {
    fmt::print("skipped: SLOTSIM_DATA must name the folder that has the logs in swf/\n");
    return;
  }
  const auto on_a_pool = [](const std::string& log, int slots) {
    return fmt::format("hosts: [{{name: pool, slots: {}}}]\njobs: {{source: trace, file: '{}'}}\n", slots,
                       testing::public_data("swf/" + log));
  };
  const WaitRun hpc2n = run_easy(on_a_pool("hpc2n.swf", 240), "", 1);
  expect_at_least("HPC2N on 240 slots: lower over upper", hpc2n.lower / hpc2n.upper, 0.7, range_of(hpc2n));
  const std::string kth = on_a_pool("KTH-SP2.swf.gz", 100);
  expect_cheap("KTH, 28,481 jobs", kth, run_easy(kth, "", 2));
  const std::string nasa = on_a_pool("NASA-iPSC-1993-3.1-cln.swf.gz", 128);
  expect_cheap("NASA, 18,239 jobs", nasa, run_easy(nasa, "", 2));
});

}  // namespace
}  // namespace slotsim::bench
