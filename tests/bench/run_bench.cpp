// Whole runs of the built program.
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <stdexcept>

#include "tests/bench/bench.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::bench {
namespace {

// WeightedAssignment(VC) with d = 3, and as many jobs as slots.
std::string run_command(const testing::Scratch& scratch, int hosts, const std::string& flags) {
  const std::string scenario = scratch.write(fmt::format("{}.yaml", hosts), fmt::format(R"(capacity: horizon
hosts: [{{name: node, count: {}, slots: 100}}]
jobs: {{source: generate, count: {}, rate: 100, classes: [{{duration: {{exponential: 100}}, candidates: 3}}]}}
policies: [weighted-assignment-vc]
)",
                                                                                        hosts, hosts * 100));
  return fmt::format("exec '{}' run {} --quiet --out {} {}", SLOTSIM_PROGRAM, scenario, scratch.path("out"), flags);
}

// With its workers. The proportional set size counts a page that they share once.
double memory_of_family(pid_t process) {
  double bytes = 0;
  std::ifstream sizes(fmt::format("/proc/{}/smaps_rollup", process));
  for (std::string word; sizes >> word;) {
    if (word == "Pss:" && sizes >> bytes) {
      bytes *= 1024;
    }
  }
  std::ifstream children(fmt::format("/proc/{0}/task/{0}/children", process));
  for (pid_t child = 0; children >> child;) {
    bytes += memory_of_family(child);
  }
  return bytes;
}

// Sampling slows the run, so it is not the one that is timed.
double peak_bytes_of(const std::string& command) {
  const pid_t process = fork();
  if (process == 0) {
    execl("/bin/sh", "sh", "-c", command.c_str(), nullptr);
    _exit(1);
  }
  double peak = 0;
  int status = 0;
  while (waitpid(process, &status, WNOHANG) == 0) {
    peak = std::max(peak, memory_of_family(process));
    usleep(5000);
  }
  if (status != 0) {
    throw std::runtime_error(command);
  }
  return peak;
}

const Case million_jobs("run-million", [] {
  const testing::Scratch scratch;
  const std::string whole = run_command(scratch, 10'000, "");
  const double without_log = measure_command(run_command(scratch, 10'000, "--no-job-log")).seconds;
  const double with_log = measure_command(whole).seconds;
  expect_at_most("1,000,000 jobs on 10,000 hosts: with the job log over without", with_log / without_log, 2,
                 fmt::format("{:.2f} s against {:.2f} s", with_log, without_log));
  expect_at_most("the same: peak memory in MB", peak_bytes_of(whole) / 1e6, 300, "all processes together");
});

const Case ten_million_jobs("run-scale", [] {
  const testing::Scratch scratch;
  const double small = measure_command(run_command(scratch, 10'000, "")).seconds;
  const std::string command = run_command(scratch, 100'000, "");
  const double large = measure_command(command).seconds;
  expect_at_most("10,000,000 jobs on 100,000 hosts: time over a tenth of each", large / small, 15,
                 fmt::format("{:.2f} s against {:.2f} s", large, small));
  expect_at_most("the same: peak bytes a job", peak_bytes_of(command) / 1e7, 150, "all processes together");
});

}  // namespace
}  // namespace slotsim::bench
