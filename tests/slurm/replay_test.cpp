// slotsim against what a real Slurm did, through `slotsim init` alone. README.md describes the data.
#include <algorithm>
#include <cmath>
#include <ctime>
#include <filesystem>
#include <functional>
#include <iomanip>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "tests/cli/cli.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

std::vector<std::string> pieces_of(const std::string& text, char separator) {
  std::vector<std::string> pieces;
  std::istringstream stream(text + separator);
  for (std::string piece; std::getline(stream, piece, separator);) {
    pieces.push_back(piece);
  }
  return pieces;
}

constexpr const char* sacct_time = "%Y-%m-%dT%H:%M:%S";

std::time_t seconds_of(const std::string& date) {
  std::tm parts{};
  std::istringstream(date) >> std::get_time(&parts, sacct_time);
  return timegm(&parts);
}

std::string date_of(std::time_t seconds) {
  std::tm parts{};
  std::ostringstream date;
  date << std::put_time(gmtime_r(&seconds, &parts), sacct_time);
  return date.str();
}

// "n[1-3,8]", for names that end in one digit.
std::set<std::string> nodes_in(const std::string& list) {
  const std::size_t bracket = list.find('[');
  if (bracket == std::string::npos) {
    return {list};
  }
  std::set<std::string> nodes;
  for (const std::string& range : pieces_of(list.substr(bracket + 1, list.size() - bracket - 2), ',')) {
    for (char digit = range.front(); digit <= range.back(); ++digit) {
      nodes.insert(list.substr(0, bracket) + digit);
    }
  }
  return nodes;
}

struct StartedJob {
  double start = 0;  // from the first submission
  std::set<std::string> nodes{};
};

using StartedJobs = std::map<std::string, StartedJob>;

// A copy of a folder of tests/slurm.
class RecordedSite : public Cli {
 public:
  explicit RecordedSite(const std::string& folder) {
    std::filesystem::copy(source_file("tests/slurm/" + folder), path());
    std::istringstream lines(read("jobs.sacct"));
    std::string line;
    std::getline(lines, line);
    fields_ = pieces_of(line, '|');
    while (std::getline(lines, line)) {
      CsvRow& row = rows_.emplace_back();
      for (const std::string& cell : pieces_of(line, '|')) {
        row.emplace(fields_.at(row.size()), cell);
      }
    }
    init();
  }

  // Rewrites jobs.sacct from the log as it was recorded.
  void change_log(const std::function<void(CsvRow&)>& change, const std::set<std::string>& removed = {}) {
    std::vector<std::string> kept = fields_;
    std::erase_if(kept, [&](const std::string& field) { return removed.contains(field); });
    std::string text;
    for (const std::string& field : kept) {
      text += field + (field == kept.back() ? '\n' : '|');
    }
    for (CsvRow row : rows_) {
      change(row);
      for (const std::string& field : kept) {
        text += row.at(field) + (field == kept.back() ? '\n' : '|');
      }
    }
    write("jobs.sacct", text);
    init();
  }

  // Gives the scenario that `init` writes to `run` or `sweep`.
  void study(const std::string& command, const std::string& flags) const {
    summary(scenario_, "--no-optimum --set 'policies=[slurm]' " + flags, command);
  }

  [[nodiscard]] StartedJobs by_slurm() const {
    StartedJobs jobs;
    for (const CsvRow& row : rows_) {
      if (row.at("Start") != "None") {
        jobs[row.at("JobID")] = {std::difftime(seconds_of(row.at("Start")), seconds_of(rows_.front().at("Submit"))),
                                 nodes_in(row.at("NodeList"))};
      }
    }
    return jobs;
  }

  [[nodiscard]] StartedJobs by_slotsim(const std::string& flags) const {
    study("run", flags);
    const std::map<std::string, std::string> node_of_host = real_names();
    StartedJobs jobs;
    for (const CsvRow& row : csv("out/jobs-slurm.csv")) {
      StartedJob& job = jobs[row.at("job_id")] = {std::stod(row.at("starting_time"))};
      for (const std::string& host : pieces_of(row.at("host"), '|')) {
        job.nodes.insert(node_of_host.at(host));
      }
    }
    return jobs;
  }

 private:
  void init() {
    const std::string shares = std::filesystem::exists(path("shares.txt")) ? " shares.txt" : "";
    const Finished finished = shell("slotsim init slurm.conf nodes.txt jobs.sacct" + shares);
    INFO(finished.err);
    REQUIRE(finished.code == 0);
    scenario_ = finished.out;
  }

  // The hosts of a group are numbered afresh, but stand in Slurm's order.
  [[nodiscard]] std::map<std::string, std::string> real_names() const {
    REQUIRE(shell("slotsim export s.yaml --out names").code == 0);
    const std::vector<CsvRow> hosts = csv("names/hosts.csv");
    std::map<std::string, std::string> names;
    std::istringstream words(read("nodes.txt"));
    for (std::string word; words >> word;) {
      if (word.starts_with("NodeName=")) {
        names.emplace(hosts.at(names.size()).at("name"), word.substr(word.find('=') + 1));
      }
    }
    return names;
  }

  std::string scenario_;
  std::vector<std::string> fields_;
  std::vector<CsvRow> rows_;
};

// Slurm takes a second or two to start and to clear each job, and the cases keep their events further apart than that.
constexpr double slurm_delay = 3;

void check_order_and_nodes(const StartedJobs& replayed, const StartedJobs& real) {
  REQUIRE(replayed.size() == real.size());
  for (const auto& [id, job] : real) {
    INFO("job " << id);
    CHECK(replayed.at(id).nodes == job.nodes);
    std::vector<std::string> wrongly_ahead;
    for (const auto& [other_id, other] : real) {
      if (other.start > job.start + slurm_delay && replayed.at(other_id).start <= replayed.at(id).start) {
        wrongly_ahead.push_back(other_id);
      }
    }
    CAPTURE(wrongly_ahead);
    CHECK(wrongly_ahead.empty());
  }
}

void check_case(const std::string& name) {
  INFO(name);
  const RecordedSite site("cases/" + name);
  const StartedJobs real = site.by_slurm();
  check_order_and_nodes(site.by_slotsim("--set jobs.jitter=1s"), real);
  const StartedJobs replayed = site.by_slotsim("--set jobs.jitter=0");
  check_order_and_nodes(replayed, real);
  for (const auto& [id, job] : real) {
    INFO("job " << id);
    CHECK(replayed.at(id).start == Approx(job.start).margin(2 * slurm_delay));
  }
}

// Of `versus_recorded`, over 11 seeds.
std::map<std::string, double> median_figures(const std::string& recording) {
  const RecordedSite site("recordings/" + recording);
  site.study("sweep", "--set jobs.jitter=1s --set sweep.seeds=11");
  std::map<std::string, double> medians;
  for (const std::string figure : {"mean_wait_ratio", "median_start_error", "rank_correlation"}) {
    std::set<double> values;
    for (const CsvRow& run : site.csv("out/runs.csv")) {
      values.insert(std::stod(run.at("versus_recorded." + figure)));
    }
    REQUIRE(values.size() == 11);
    medians[figure] = *std::next(values.begin(), 5);
  }
  return medians;
}

const std::string exported_jobs = "--set 'jobs={source: trace, file: copy/jobs.csv, cancelled: copy/cancelled.csv}'";

}  // namespace

TEST_CASE("as in Slurm, an exclusive job takes empty nodes and keeps them") { check_case("exclusive"); }

TEST_CASE("as in Slurm, a job waits for memory") { check_case("memory"); }

TEST_CASE("as in Slurm, a job waits for GPUs") { check_case("gpus"); }

TEST_CASE("as in Slurm, a job gets the run of nodes that fits best") { check_case("node-choice"); }

TEST_CASE("as in Slurm, a blocked partition closes its nodes") { check_case("blocked-partition"); }

TEST_CASE("as in Slurm, fair share ranks accounts and then users, by usage against shares") {
  check_case("fair-share-usage");
  check_case("fair-share-shares");
}

TEST_CASE("as in Slurm, size and partition add to a priority, and tiers come before it") {
  check_case("size-and-partition");
  check_case("partition-tiers");
}

TEST_CASE("as in Slurm, a reservation takes whole nodes") { check_case("whole-node-reservation"); }

TEST_CASE("as in Slurm, every waiting job gets a reservation") { check_case("second-reservation"); }

TEST_CASE("as in Slurm, jobs that end close together count as ending at once") { check_case("expected-start"); }

TEST_CASE("as in Slurm, a job holds its reservation until it is cancelled") { check_case("cancelled"); }

// No log says when the first pass comes, so only the gaps can be compared.
TEST_CASE("as in Slurm, backfill runs every 30 s by default") {
  const RecordedSite site("cases/default-intervals");
  const StartedJobs real = site.by_slurm();
  const StartedJobs replayed = site.by_slotsim("--set jobs.jitter=0");
  check_order_and_nodes(replayed, real);
  for (const auto& [earlier, later] : {std::pair("3", "4"), std::pair("4", "5"), std::pair("1", "2")}) {
    CAPTURE(earlier, later);
    CHECK(replayed.at(later).start - replayed.at(earlier).start ==
          Approx(real.at(later).start - real.at(earlier).start).margin(slurm_delay));
  }
}

TEST_CASE("a replay is about as close to a recording as a second run of Slurm is") {
  const auto [recording, least_correlation, most_error] =
      GENERATE(table<std::string, double, double>({{"fifo-a", 0.8, 25}, {"fair-a", 0.68, 12}, {"default-b", 0.72, 7}}));
  CAPTURE(recording);
  const std::map<std::string, double> median = median_figures(recording);
  CHECK(median.at("mean_wait_ratio") == Approx(1).margin(0.15));
  CHECK(median.at("rank_correlation") >= least_correlation);
  CHECK(median.at("median_start_error") <= most_error);
}

TEST_CASE("a replay does not depend on the recorded starts, nodes, priorities and flags") {
  RecordedSite site("recordings/" + GENERATE(as<std::string>(), "fifo-a", "fair-a"));
  const auto replay = [&] {
    site.study("run", "--set jobs.jitter=1s");
    return site.read("out/jobs-slurm.csv");
  };
  const std::string original = replay();
  std::time_t count = 0;
  const auto falsify = [&](CsvRow& row) {
    ++count;
    row["Priority"] = std::to_string(count * 7919 % 1000);
    row["Flags"] = count % 2 == 0 ? "SchedMain" : "SchedBackfill";
    if (row["Start"] != "None") {  // a job that was cancelled while it waited does leave at its End
      const std::time_t start = seconds_of(row["Submit"]) + count * 104729 % 900;
      row["End"] = date_of(start + seconds_of(row["End"]) - seconds_of(row["Start"]));
      row["Start"] = date_of(start);
      row["NodeList"] = count % 3 == 0 ? "m01" : "c[02-03]";
    }
  };
  site.change_log(falsify);
  CHECK((replay() == original));
  site.change_log(falsify, {"Start", "NodeList", "Priority", "Flags"});
  CHECK((replay() == original));
}

TEST_CASE("an export holds the jobs of its seed, and replays to the same schedule") {
  const RecordedSite site("recordings/fair-a");
  site.study("run", "--set jobs.jitter=1s --set seed=5");
  const std::string original = site.read("out/jobs-slurm.csv");
  REQUIRE(site.shell("slotsim export out/scenario.yaml --out copy").code == 0);
  site.study("run", exported_jobs);
  CHECK((site.read("out/jobs-slurm.csv") == original));
}

TEST_CASE("a sweep does not reuse its runs once the shares or the cancelled jobs change") {
  const std::string edit = GENERATE("sed -i 's/|50|/|51|/' shares.txt", "sed -i '$d' copy/cancelled.csv");
  const RecordedSite site("recordings/fair-a");
  site.study("run", "");
  const std::string sweep = "slotsim sweep s.yaml --no-optimum --set sweep.seeds=1 --out swept " + exported_jobs;
  REQUIRE(site.shell("slotsim export s.yaml --out copy && " + sweep).code == 0);
  CHECK_THAT(site.shell(sweep).err, !has_text("not using"));
  CHECK_THAT(site.shell(edit + " && " + sweep).err, has_text("not using 1 stored run"));
}

}  // namespace slotsim::testing
