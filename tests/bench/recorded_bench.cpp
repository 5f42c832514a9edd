// What it costs a run to compare its waits with those that the log recorded.
#include <fmt/core.h>

#include <string>

#include "tests/bench/bench.hpp"
#include "tests/helpers/files.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::bench {
namespace {

// About 85% load on 500 hosts of 32 slots. Half the jobs have a recorded wait, of up to an hour.
std::string recorded_log(int jobs, const std::string& start_column) {
  Random random(1);
  std::string text = "arrival,duration,slots,requested_time," + start_column + "\n";
  for (int job = 0; job < jobs; ++job) {
    const int duration = testing::between(random, 1, 4400);
    const int slots = 1 << testing::between(random, 0, 4);
    const int wait = testing::between(random, -3600, 3600);
    text += fmt::format("{},{},{},{},{}\n", job, duration, slots, 2 * duration, job + (wait > 0 ? wait : 0));
  }
  return text;
}

double replay_seconds(const testing::Scratch& scratch, const std::string& start_column) {
  scratch.write("jobs.csv", recorded_log(1'000'000, start_column));
  const std::string scenario = scratch.write("replay.yaml", R"(capacity: concurrent
when_full: queue
queue: {order: easy}
hosts: [{name: node, count: 500, slots: 32}]
jobs: {source: trace, file: jobs.csv}
policies: [first-fit]
)");
  return measure_command(fmt::format("exec '{}' run {} --quiet --no-optimum --out {}", SLOTSIM_PROGRAM, scenario,
                                     scratch.path("out")))
      .seconds;
}

const Case recorded_starts("recorded", [] {
  const testing::Scratch scratch;
  const double without = replay_seconds(scratch, "unread");
  const double with_starts = replay_seconds(scratch, "start");
  expect_at_most("1,000,000 jobs under easy: with recorded starts over without", with_starts / without, 1.5,
                 fmt::format("{:.2f} s against {:.2f} s", with_starts, without));
});

}  // namespace
}  // namespace slotsim::bench
