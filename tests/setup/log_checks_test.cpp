#include "setup/log_checks.hpp"

#include <fmt/core.h>

#include <functional>

#include "model/random.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::setup {
namespace {

using testing::has_text;

std::string warnings_of_file(const input::TraceOptions& options, std::int64_t slots) {
  std::string text;
  for (const std::string& warning : log_warnings(input::read_trace(options), options, slots)) {
    text += warning + "\n";
  }
  return text;
}

std::string warnings_of_log(const std::string& content, std::int64_t slots = 4, input::TraceOptions options = {}) {
  const testing::Scratch scratch;
  options.file = scratch.write("log", content);
  return warnings_of_file(options, slots);
}

std::string log_rows(std::int64_t count, const std::function<std::string(std::int64_t)>& row) {
  std::string text;
  for (std::int64_t job = 0; job < count; ++job) {
    text += row(job) + "\n";
  }
  return text;
}

// A month of jobs of ten minutes, one an hour from day 100 on, in lines 2 to 721.
std::string month_of_jobs() {
  return "arrival,duration\n" +
         log_rows(720, [](std::int64_t job) { return fmt::format("{},600", 8'640'000 + 3600 * job); });
}

TEST_CASE("log checks: a few jobs far from the rest are pointed out, and the advised window cuts off just those") {
  const std::string early = month_of_jobs() + "6912000,5\n6900000,5\n";
  CHECK_THAT(warnings_of_log(early),
             has_text("log:722: after the log's first 2 jobs") && has_text("window: {from: 1739999}"));
  CHECK(warnings_of_log(early, 4, {.file = "", .window_from = "1739999"}).empty());
  CHECK(warnings_of_log(early, 4, {.file = "", .rate_factor = 64}).find("{from: 1739999}") != std::string::npos);
  const std::string late = month_of_jobs() + "20000000,5\n";
  CHECK_THAT(warnings_of_log(late), has_text("log:722: before the log's last 1 job") && has_text("{until: 2588401}"));
  CHECK(warnings_of_log(late, 4, {.file = "", .window_until = "2588401"}).empty());
  CHECK_THAT(warnings_of_log("arrival,duration\n2025-01-20,60\n2025-03-03 8:00,60\n2025-03-03 9:00,60\n"),
             has_text("log:2: after the log's first 1 job"));
}

TEST_CASE("log checks: a job longer than the span of arrivals is pointed out") {
  CHECK_THAT(warnings_of_log(month_of_jobs() + "8650000,3000000\n"), has_text("log:722: this job runs for"));
  CHECK(warnings_of_log(month_of_jobs() + "8650000,2500000\n").empty());
  CHECK(warnings_of_log(month_of_jobs() + "8650000,2500000\n", 4, {.file = "", .limit = 50}).empty());
  CHECK_THAT(warnings_of_log("arrival,duration\n0,60\n10,1741005600\n"), has_text("log:3: this job runs for"));
}

TEST_CASE("log checks: times in another unit or zone are pointed out") {
  const auto warnings = [](const std::string& header, const std::function<std::string(std::int64_t)>& row) {
    return warnings_of_log(header + "\n" + log_rows(100, row));
  };
  CHECK_THAT(warnings("arrival,duration", [](auto job) { return fmt::format("{},600000", 60 * job); }),
             has_text("log:2: half the jobs") && has_text("{duration: ms}"));
  CHECK_THAT(warnings("arrival,duration", [](auto job) { return fmt::format("{},600", 36'000'000 * job); }),
             has_text("{arrival: ms}"));
  CHECK_THAT(warnings("arrival,duration", [](auto job) { return fmt::format("{},60", 900'000'000'000 + job); }),
             has_text("after the year 2100"));
  CHECK_THAT(warnings("arrival,duration", [](auto job) { return fmt::format("17409888{0:02},17409899{0:02}", job); }),
             has_text("map it as 'end'"));
  CHECK_THAT(warnings("arrival,duration,time_limit", [](auto job) { return fmt::format("{},3000,60", 900 * job); }),
             has_text("100 of the 100 jobs") && has_text("{time_limit: min}"));
  CHECK_THAT(warnings("arrival,start,duration", [](auto job) { return fmt::format("{},{},1", job, job + 7202); }),
             has_text("time zones"));
  CHECK_THAT(warnings("arrival,duration", [](auto job) { return fmt::format("2025-03-0{},60", job / 20 + 1); }),
             has_text("without a time of day"));
  CHECK_THAT(warnings("arrival,duration", [](auto job) { return fmt::format("{},0", job); }), has_text("time of 0"));
}

TEST_CASE("log checks: the recorded load agrees with a count at every second") {
  Random random(3);
  int overloaded = 0;
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<std::int64_t> used(60);
    std::vector<std::uint64_t> starts;
    const std::string rows = log_rows(8, [&](std::int64_t /*job*/) {
      const std::uint64_t arrival = random() % 30;
      const std::uint64_t start = starts.emplace_back(arrival + random() % 10);
      const std::uint64_t end = start + random() % 9;
      const auto slots = static_cast<std::int64_t>(1 + random() % 3);
      for (std::uint64_t second = start; second < end; ++second) {
        used[second] += slots;
      }
      return fmt::format("{},{},{},{}", arrival, start, end, slots);
    });
    const std::string warnings = warnings_of_log("arrival,start,end,slots\n" + rows);
    const auto first = std::ranges::find_if(used, [](std::int64_t slots) { return slots > 4; });
    REQUIRE(warnings.empty() == (first == used.end()));
    if (first != used.end()) {
      ++overloaded;
      REQUIRE_THAT(warnings, has_text(fmt::format("up to {} slots at once", std::ranges::max(used))));
      const std::size_t line = std::stoul(warnings.substr(warnings.find("log:") + 4));
      REQUIRE(starts.at(line - 2) == static_cast<std::uint64_t>(first - used.begin()));
    }
  }
  CHECK(overloaded > 20);
  CHECK(overloaded < 180);
}

TEST_CASE("log checks: an overload in a small part of a long log is found") {
  const std::string content = "arrival,start,duration,slots\n" + log_rows(30'000, [](std::int64_t job) {
                                return fmt::format("{0},{0},10,{1}", 10 * job, job / 100 == 200 ? 7 : 4);
                              });
  CHECK_THAT(warnings_of_log(content), has_text("log:20002: ") && has_text("up to 7 slots"));
  CHECK(warnings_of_log(content, 7).empty());
}

TEST_CASE("log checks: small examples and regular logs draw no warning") {
  for (const std::string& content :
       {month_of_jobs(), std::string("arrival,duration\n"), std::string("arrival,duration\n5,100\n"),
        std::string("arrival,duration\n0,26h\n60,10m\n"), std::string("arrival,duration\n0,1\n0,1\n1,5000\n"),
        std::string("arrival,duration\n0,2d\n1h,3d\n2h,1d\n"),
        std::string("arrival,duration\n0,1h\n7d,1h\n14d,1h\n21d,1h\n"), std::string("arrival,duration\n0,1\n30d,1\n"),
        std::string("arrival,duration,time_limit\n0,100,10\n1,100,10\n"),
        std::string("arrival,start,duration,slots\n0,0.1,0.2,4\n0,0.3,1,4\n")}) {
    CHECK_THAT(warnings_of_log(content), Catch::Matchers::Equals(""));
  }
}

TEST_CASE("log checks: the public logs draw no warning on their own machines") {
  SKIP_WITHOUT_DATA();
  for (const auto& [file, slots] :
       {std::pair("swf/KTH-SP2.swf.gz", 100), std::pair("swf/hpc2n.swf", 240), std::pair("swf/LCG.swf.gz", 30'000),
        std::pair("swf/NASA-iPSC-1993-3.1-cln.swf.gz", 128), std::pair("swf/l_sdsc_blue.swf.txt", 1152),
        std::pair("slurm/powersched_gpu_fixedwidth.sacct", 30'000), std::pair("slurm/ub_simple.sacct", 7904),
        std::pair("slurm/slurm2sql_data1.sacct", 1000), std::pair("batsim/test_delays.json", 4),
        std::pair("batsim/example_workload_hpc_seed1_jobs250.json", 128), std::pair("queues/jobs.csv", 100)}) {
    CHECK_THAT(warnings_of_file({testing::public_data(file)}, slots), Catch::Matchers::Equals(""));
  }
  for (const std::string list : {"default", "gpushare60", "gpuspec33"}) {
    CHECK_THAT(
        warnings_of_file({.file = testing::public_data("alibaba/openb_pod_list_" + list + ".csv"),
                          .columns = {{"arrival", "creation_time"}, {"end", "deletion_time"}, {"slots", "num_gpu"}}},
                         6212),
        Catch::Matchers::Equals(""));
  }
}

}  // namespace
}  // namespace slotsim::setup
