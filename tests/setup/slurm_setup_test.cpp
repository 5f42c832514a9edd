#include <algorithm>
#include <array>

#include "setup/problem.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::setup {
namespace {

Problem small_slurm_site(const std::vector<std::string>& flags) {
  const testing::Scratch scratch;
  scratch.write("jobs.sacct",
                "JobID|User|Account|Submit|Eligible|Start|End|ElapsedRaw|State|NCPUS|ReqCPUS|AllocTRES\n"
                "1|ada|x|1700000000|1700000000|None|1700000030|0|CANCELLED by 5|0|3|\n"
                "2|ada|x|1700000010|1700000010|1700000010|1700000070|60|COMPLETED|4|4|cpu=4\n"
                "3|bob|x|1700000020|1700000050|None|1700000090|0|CANCELLED|2|2|\n"
                "4|bob|x|1700000021|Unknown|None|1700000095|0|CANCELLED|2|2|\n"
                "5|bob|x|1700000022|1700000022|None|1700000095|0|CANCELLED|99|99|\n"
                "6|bob|x|1700000023|1700000023|Unknown|Unknown|0|PENDING|2|2|\n"
                "7|cy|y|1700000110|1700000110|1700000110|1700000115|5|CANCELLED by 7|1|1|cpu=1\n");
  scratch.write("shares.txt", "Account|User|RawShares\nroot||\n x||1\n  x|ada|1\n");
  scratch.write("s.yaml",
                "capacity: concurrent\nwhen_full: queue\n"
                "queue: {order: slurm, priority: {multifactor: {weights: {fair_share: 1}, shares: shares.txt}}}\n"
                "hosts: [{name: n, slots: 4}]\n"
                "jobs: {source: trace, file: jobs.sacct}\npolicies: [slurm]\n");
  InputFiles files;
  return build_problem(scenario::read_scenario(scenario::load_source(scratch.path("s.yaml"), flags)), files);
}

// Arrival, time pending and slots.
std::vector<std::array<double, 3>> cancelled_in(const Problem& problem) {
  std::vector<std::array<double, 3>> jobs;
  for (const Job& job : problem.instance.cancelled ? problem.instance.cancelled->jobs : std::vector<Job>()) {
    jobs.push_back({job.arrival, job.duration, static_cast<double>(job.slots)});
  }
  return jobs;
}

}  // namespace

TEST_CASE("a Slurm queue keeps the jobs that were eligible until they were cancelled, on the clock of the others") {
  using Jobs = std::vector<std::array<double, 3>>;
  const Problem problem = small_slurm_site({});
  CHECK(problem.instance.jobs.size() == 2);
  CHECK(problem.facts.unusable_rows() == 5);
  CHECK(cancelled_in(problem) == Jobs{{0, 20, 3}, {40, 40, 2}});
  CHECK(cancelled_in(small_slurm_site({"jobs.rate_factor=2"})) == Jobs{{0, 20, 3}, {20, 40, 2}});
  CHECK(cancelled_in(small_slurm_site({"jobs.limit=1"})) == Jobs{{0, 20, 3}});
  CHECK(cancelled_in(small_slurm_site({"queue.order=easy"})).empty());
}

TEST_CASE("a user who is missing from the shares gets a warning") {
  CHECK(std::ranges::count(
            small_slurm_site({}).facts.warnings,
            "shares.txt: the user 'cy' in the account 'y' is missing, and gets the default share of 1") == 1);
}

}  // namespace slotsim::setup
