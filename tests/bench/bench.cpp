#include "tests/bench/bench.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <vector>

#include "support/worker.hpp"

namespace slotsim::bench {
namespace {

std::map<std::string, void (*)()>& cases() {
  static std::map<std::string, void (*)()> registered;
  return registered;
}

double peak_mb() {
  rusage own{};
  rusage children{};
  getrusage(RUSAGE_SELF, &own);
  getrusage(RUSAGE_CHILDREN, &children);
  return static_cast<double>(std::max(own.ru_maxrss, children.ru_maxrss)) * 1024 / 1e6;
}

void print_line(const std::string& what, double figure, const std::string& target, bool met,
                const std::string& detail) {
  fmt::print("  {:<68} {:>8.2f}  {:<8} {:<6}  {}\n", what, figure, target, met ? "met" : "MISSED", detail);
  std::fflush(stdout);
}

// Not a Worker, which would hold back the output until the end.
bool run_apart(void (*run)()) {
  std::fflush(stdout);
  const pid_t process = fork();
  if (process == 0) {
    try {
      run();
    } catch (const std::exception& error) {
      fmt::print(stderr, "  failed: {}\n", error.what());
      _exit(1);
    }
    std::fflush(stdout);
    _exit(0);
  }
  int status = 1;
  waitpid(process, &status, 0);
  return status == 0;
}

int run_cases(const std::vector<std::string>& prefixes) {
  int ran = 0;
  bool all_ended_well = true;
  for (const auto& entry : cases()) {
    const auto names_it = [&](const std::string& prefix) { return entry.first.starts_with(prefix); };
    if (prefixes.empty() ? !names_it("long-") : std::ranges::any_of(prefixes, names_it)) {
      fmt::print("{}\n", entry.first);
      all_ended_well = run_apart(entry.second) && all_ended_well;
      ++ran;
    }
  }
  if (ran == 0) {
    fmt::print(stderr, "no such case; there are:\n");
    for (const auto& entry : cases()) {
      fmt::print(stderr, "  {}\n", entry.first);
    }
  }
  return ran > 0 && all_ended_well ? 0 : 1;
}

}  // namespace

Cost measure(const std::function<void()>& work, int repeats) {
  Cost best;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    support::Worker worker([&](support::Outbox& outbox) {
      const auto start = std::chrono::steady_clock::now();
      work();
      outbox.send(Cost{std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(), peak_mb()});
    });
    Cost cost;
    worker.receive(cost);
    worker.finish();
    best = repeat == 0 || cost.seconds < best.seconds ? cost : best;
  }
  return best;
}

Cost measure_command(const std::string& command, int repeats) {
  const auto run = [&] {
    if (std::system(command.c_str()) != 0) {
      throw std::runtime_error("this failed: " + command);
    }
  };
  return measure(run, repeats);
}

void expect_at_least(const std::string& what, double figure, double target, const std::string& detail) {
  print_line(what, figure, fmt::format(">= {}", target), figure >= target, detail);
}

void expect_at_most(const std::string& what, double figure, double target, const std::string& detail) {
  print_line(what, figure, fmt::format("<= {}", target), figure <= target, detail);
}

Case::Case(const char* name, void (*run)()) { cases().emplace(name, run); }

}  // namespace slotsim::bench

int main(int argc, char** argv) try {
  return slotsim::bench::run_cases({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
