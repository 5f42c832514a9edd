#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

const std::string slurm_twin = R"(capacity: concurrent
when_full: queue
multi_host: true
queue:
  order: slurm
  slurm: {bf_interval: 5, tiers: {batch: 2}}
  priority: {multifactor: {weights: {fair_share: 1000}, half_life: 1d, shares: site.sshare, initial_usage: true}}
hosts: [{name: node, slots: 4, labels: {partition: batch}}]
jobs: {source: trace, file: site.sacct, columns: {requires: {partition: Partition}}}
policies: [slurm]
)";

// Job 2 is cancelled while pending, and keeps job 3 waiting until then. Job 5 passes job 4 by fair share.
const std::string twin_log = R"(JobID|User|Account|Partition|Submit|Start|End|Timelimit|State|NNodes|NCPUS|ReqCPUS
1|ada|physics|batch|2026-01-05T10:00:00|2026-01-05T10:00:00|2026-01-05T10:10:00|00:15:00|COMPLETED|1|2|2
2|bob|lasers|batch|2026-01-05T10:00:10|None|2026-01-05T10:05:00|00:15:00|CANCELLED by 0|1|4|4
3|bob|lasers|batch|2026-01-05T10:00:20|2026-01-05T10:05:00|2026-01-05T10:06:00|01:00:00|COMPLETED|1|2|2
4|ada|physics|batch|2026-01-05T10:07:00|2026-01-05T10:11:00|2026-01-05T10:12:00|00:05:00|COMPLETED|1|4|4
5|cy|art|batch|2026-01-05T10:08:00|2026-01-05T10:10:00|2026-01-05T10:11:00|00:05:00|COMPLETED|1|4|4
)";

const std::string twin_shares = R"(Account|User|RawShares|RawUsage
root|||90000.5
 physics||30|90000.5
  physics|ada|1|90000.5
  lasers||parent|0
   lasers|bob|2|0
 art||10|0
  art|cy|parent|0
)";

void write_twin(const Cli& cli) {
  cli.write("site.sacct", twin_log);
  cli.write("site.sshare", twin_shares);
}

}  // namespace

TEST_CASE("the export of a Slurm site has its cancelled jobs and shares, and replays the same") {
  const Cli cli;
  write_twin(cli);
  const Json original = cli.summary(slurm_twin, "--no-optimum");
  const std::vector<std::string> starts = logged(cli, "slurm", "starting_time");
  REQUIRE(starts.size() == 4);
  CHECK(std::stod(starts[1]) >= 300);
  CHECK(std::stod(starts[3]) < std::stod(starts[2]));

  CHECK_THAT(cli.shell("slotsim export s.yaml --out copy").out,
             has_text("hosts.csv, jobs.csv, cancelled.csv and shares.txt are in copy") && has_text("jobs.cancelled"));
  CHECK(cli.read("copy/shares.txt") == twin_shares);
  const CsvRow cancelled = cli.csv("copy/cancelled.csv").at(0);
  CHECK(Json{cancelled.at("id"), cancelled.at("arrival"), cancelled.at("duration")} == Json{"2", "10", "290"});
  const Json copy = cli.summary(
      slurm_twin,
      "--no-optimum --set 'hosts={file: copy/hosts.csv}' --set jobs.columns=null --set jobs.file=copy/jobs.csv "
      "--set jobs.cancelled=copy/cancelled.csv --set queue.priority.multifactor.shares=copy/shares.txt");
  CHECK(logged(cli, "slurm", "starting_time") == starts);
  CHECK(copy["recorded"] == original["recorded"]);
  CHECK_FALSE(cli.csv("copy/jobs.csv").at(0).contains("requires.partition"));
  cli.shell("slotsim export s.yaml --out copy --set 'queue.limits=[{per: partition, slots: 4}]'");
  CHECK(cli.csv("copy/jobs.csv").at(0).at("requires.partition") == "batch");
}

TEST_CASE("check and summary.json give the settings of a Slurm queue and of multifactor priority") {
  const Cli cli;
  write_twin(cli);
  const Json queue = cli.summary(slurm_twin, "--no-optimum")["policies"][0]["queue"];
  const Json& slurm = queue["slurm"];
  CHECK(Json{slurm["bf_interval"], slurm["bf_max_job_test"], slurm["tiers"]["batch"]} == Json{5, 500, 2});
  const Json& multifactor = queue["multifactor"];
  CHECK(Json{multifactor["weights"]["fair_share"], multifactor["half_life"], multifactor["shares"]} ==
        Json{1000, 86400, "site.sshare"});
  CHECK_THAT(cli.shell("slotsim check s.yaml").out,
             has_text("bf_interval 5 s, tier of batch 2") && has_text("priority multifactor (fair_share 1,000)") &&
                 has_text("shares and usage from site.sshare") && has_text("3 users in 4 accounts"));
  const Json plain = cli.summary(slurm_twin, "--no-optimum --set 'queue={order: easy}'")["policies"][0]["queue"];
  CHECK(Json{plain.at("slurm"), plain.at("multifactor")} == Json{nullptr, nullptr});
}

TEST_CASE("Slurm's backfill is said to know the run times only with exact estimates") {
  const Cli cli;
  write_twin(cli);
  const auto knows = [&](const std::string& flags) {
    return cli.summary(slurm_twin, "--no-optimum " + flags)["policies"][0]["knows"];
  };
  CHECK(knows("").empty());
  CHECK(knows("--set queue.estimates=exact") == Json{"run times (for backfilling)"});
  CHECK(knows("--set queue.estimates=exact --set queue.slurm.backfill=false").empty());
}

}  // namespace slotsim::testing
