// The range for the optimum where jobs do not divide well.
#include <fmt/core.h>

#include <chrono>
#include <nlohmann/json.hpp>
#include <string>

#include "optimum/bounds.hpp"
#include "tests/bench/bench.hpp"
#include "tests/helpers/files.hpp"
#include "tests/optimum/loads.hpp"

namespace slotsim::bench {
namespace {

// Returns the seconds that it took, on one core.
double expect_range(const std::string& name, const Instance& instance, double percent) {
  const auto start = std::chrono::steady_clock::now();
  const optimum::Bounds bounds = optimum::bound_optimum(instance, {});
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  expect_at_least(name + ": lower over upper, in percent", 100 * bounds.lower / bounds.upper, percent,
                  fmt::format("{:.2f} s", seconds));
  return seconds;
}

void wide_jobs() {
  testing::Traffic traffic{.hosts = 100, .slots = 4, .jobs = 10'000, .doublings = 2};
  const double tenth = expect_range("10,000 jobs of 1, 2 and 4 slots on hosts of 4", random_traffic(traffic), 95);
  traffic.jobs *= 10;
  const double whole = expect_range("100,000 such jobs", random_traffic(traffic), 95);
  expect_at_most("ten times the jobs: time over the smaller's", whole / tenth, 15,
                 fmt::format("{:.2f} s against {:.2f} s", whole, tenth));
  traffic = {.hosts = 100, .slots = 10, .jobs = 20'000, .doublings = 2, .max_wait = 200};
  expect_range("20,000 jobs that may wait, most of 6 slots on hosts of 10",
               testing::with_sizes(random_traffic(traffic), {6, 6, 6, 3, 1}), 95);
  expect_range("GPU shares on 1,200 hosts", testing::random_gpu_load(1200), 98);
}

void gpu_lists() {
  constexpr int seeds = 10;
  if (!testing::has_public_data()) {
    fmt::print("skipped: SLOTSIM_DATA must name the folder that has alibaba/openb_pod_list_default.csv\n");
    return;
  }
  const testing::Scratch scratch;
  for (const char* list : {"default", "gpuspec33", "gpushare60"}) {
    const std::string command =
        fmt::format("'{}' run '{}' --set 'policies=[first-fit]' --set hosts.file='{}' --set jobs.file='{}' --out '{}'",
                    SLOTSIM_PROGRAM, testing::source_file("scenarios/studies/gpu-packing.yaml"),
                    testing::public_data("alibaba/openb_node_list_gpu_node.csv"),
                    testing::public_data(fmt::format("alibaba/openb_pod_list_{}.csv", list)), scratch.path("out"));
    double percent = 0;
    double seconds = 0;
    for (int seed = 1; seed <= seeds; ++seed) {
      seconds += measure_command(fmt::format("{} --set seed={} >/dev/null 2>&1", command, seed), 1).seconds / seeds;
      const nlohmann::json found = nlohmann::json::parse(scratch.read("out/summary.json"))["policies"][0]["optimum"];
      percent += 100 * found["lower"].get<double>() / found["upper"].get<double>() / seeds;
    }
    expect_at_least(fmt::format("{}, {} seeds: lower over upper, in percent", list, seeds), percent, 98,
                    fmt::format("{:.2f} s a run", seconds));
  }
}

const Case wide_jobs_case("optimum-wide-jobs", wide_jobs);
const Case gpu_lists_case("optimum-gpu-lists", gpu_lists);

}  // namespace
}  // namespace slotsim::bench
