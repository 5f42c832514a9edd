// Sweeps of the built program.
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <vector>

#include "tests/bench/bench.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::bench {
namespace {

std::string sweep_scenario(const testing::Scratch& scratch, int jobs, const std::string& sweep) {
  return scratch.write("sweep.yaml", fmt::format(R"(capacity: horizon
hosts: [{{name: node, count: {}, slots: 10}}]
jobs: {{source: generate, count: {}, classes: [{{candidates: 3}}]}}
policies: [balance]
sweep: {}
)",
                                                 jobs / 10, jobs, sweep));
}

double seconds_of_sweep(const testing::Scratch& scratch, const std::string& scenario, int workers) {
  std::filesystem::remove_all(scratch.path("out"));
  return measure_command(fmt::format("exec '{}' sweep {} --workers {} --quiet --out {}", SLOTSIM_PROGRAM, scenario,
                                     workers, scratch.path("out")),
                         1)
      .seconds;
}

// Of a process and its workers; 0 once it has ended.
double resident_mb(pid_t process, int generations) {
  double pages = 0;
  std::ifstream(fmt::format("/proc/{}/statm", process)) >> pages >> pages;
  double megabytes = pages * static_cast<double>(getpagesize()) / 1e6;
  std::ifstream children(fmt::format("/proc/{0}/task/{0}/children", process));
  for (pid_t child = 0; generations > 0 && children >> child;) {
    megabytes += resident_mb(child, generations - 1);
  }
  return megabytes;
}

struct Moment {
  double seconds = 0;
  double stored_bytes = 0;  // the runs take about the same each
  double megabytes = 0;
};

std::vector<Moment> watch_sweep(const std::string& scenario, const std::string& out) {
  const auto start = std::chrono::steady_clock::now();
  const pid_t process = fork();
  if (process == 0) {
    execl(SLOTSIM_PROGRAM, "slotsim", "sweep", scenario.c_str(), "--quiet", "--out", out.c_str(), nullptr);
    _exit(1);
  }
  std::vector<Moment> moments;
  int status = 0;
  for (; waitpid(process, &status, WNOHANG) == 0; usleep(50'000)) {
    std::error_code absent;
    const auto bytes = static_cast<double>(std::filesystem::file_size(out + "/stored-runs/1-of-1.1.runs", absent));
    moments.push_back({std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
                       absent ? 0 : bytes, resident_mb(process, 1)});
  }
  if (status != 0) {
    throw std::runtime_error("the sweep failed");
  }
  return moments;
}

const Case two_workers("sweep-workers", [] {
  const testing::Scratch scratch;
  const std::string scenario = sweep_scenario(scratch, 50'000, "{seeds: 100}");
  double one = seconds_of_sweep(scratch, scenario, 1);
  double two = seconds_of_sweep(scratch, scenario, 2);
  for (int round = 0; round < 3; ++round) {  // in turns, so that a slow spell of the machine falls on both
    one = std::min(one, seconds_of_sweep(scratch, scenario, 1));
    two = std::min(two, seconds_of_sweep(scratch, scenario, 2));
  }
  expect_at_least("100 runs of 50,000 jobs: speed of two workers over one", one / two, 1.7,
                  fmt::format("{:.2f} s against {:.2f} s", two, one));
});

const Case many_runs("sweep-steady", [] {
  const testing::Scratch scratch;
  const std::vector<Moment> moments =
      watch_sweep(sweep_scenario(scratch, 100, "{vary: {jobs.rate: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}, seeds: 1000}"),
                  scratch.path("out"));
  const auto at = [&](double share) {
    return *std::ranges::lower_bound(moments, share * moments.back().stored_bytes, {}, &Moment::stored_bytes);
  };
  const auto rate = [&](double from, double to) {
    return 10'000 * (at(to).stored_bytes - at(from).stored_bytes) / moments.back().stored_bytes /
           (at(to).seconds - at(from).seconds);
  };
  expect_at_least("10,000 small runs: rate of the last third over the first", rate(0.65, 0.98) / rate(0.02, 0.35), 0.85,
                  fmt::format("{:.0f} against {:.0f} runs a second; {:.1f} s in all", rate(0.65, 0.98),
                              rate(0.02, 0.35), moments.back().seconds));
  expect_at_most("the same: memory near the end over near the start", at(0.95).megabytes / at(0.05).megabytes, 1.1,
                 fmt::format("{:.0f} MB against {:.0f} MB, with the workers", at(0.95).megabytes, at(0.05).megabytes));
});

}  // namespace
}  // namespace slotsim::bench
