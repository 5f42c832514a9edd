#include <fmt/core.h>

#include <map>
#include <set>

#include "model/job_columns.hpp"
#include "setup/problem.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::setup {
namespace {

using testing::has_text;

// A log and a scenario that replays it, to be built with `--set` flags.
class VariedLog {
 public:
  VariedLog(const std::string& log, const std::string& yaml) {
    scratch_.write("jobs.csv", log);
    scratch_.write("hosts.csv", "name,slots,kind\nh0,1,x\nh1,2,x\nh2,3,y\nh3,4,y\n");
    scratch_.write("s.yaml", "jobs: {source: trace, file: jobs.csv}\npolicies: [first-fit]\n" + yaml);
  }

  Problem with(std::vector<std::string> flags, int seed = 1) {
    flags.push_back(fmt::format("seed={}", seed));
    return build_problem(scenario::read_scenario(scenario::load_source(scratch_.path("s.yaml"), flags)), files_);
  }

 private:
  testing::Scratch scratch_;
  InputFiles files_;
};

const std::string ten_slots = "hosts: [{name: n, slots: 10}]\n";

std::string job_names(const Instance& instance) {
  std::string names;
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    names += instance.job_name(job);
  }
  return names;
}

TEST_CASE("jitter: times move by at most that much, both ways alike, and jobs keep their order and their company") {
  VariedLog log("id,arrival,start,duration\na,0,5,0\nb,0.25,5,0.5\nc,10,12,100\nd,10,30,100\ne,11,11,1\nf,50,,7\n",
                "capacity: concurrent\n" + ten_slots);
  const Instance plain = log.with({}).instance;
  constexpr int seeds = 600;
  std::vector<double> mean_shift(6);
  std::vector<double> mean_growth(6);
  double mean_square = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Instance moved = log.with({"jobs.jitter=2s"}, seed).instance;
    REQUIRE(job_names(moved) == "abcdef");
    REQUIRE(std::ranges::is_sorted(moved.jobs, {}, &Job::arrival));
    REQUIRE(moved.jobs[2].arrival == moved.jobs[3].arrival);
    REQUIRE(moved.details.recorded_waits == std::vector<double>{5, 4.75, 2, 20, 0, never});
    for (JobId job = 0; job < 6; ++job) {
      const double shift = moved.jobs[job].arrival - plain.jobs[job].arrival;
      const double growth = moved.jobs[job].duration - plain.jobs[job].duration;
      REQUIRE(std::max(std::abs(shift), std::abs(growth)) <= 2);
      REQUIRE(std::min(moved.jobs[job].arrival, moved.jobs[job].duration) >= 0);
      mean_shift[job] += shift / seeds;
      mean_growth[job] += growth / seeds;
      mean_square += job == 5 ? (shift * shift + growth * growth) / (2 * seeds) : 0;
    }
  }
  // A uniform draw from -2 to 2 has variance 4/3. The margins are four standard errors.
  CHECK(mean_square == Approx(4.0 / 3).margin(0.14));
  CHECK(mean_shift[1] == Approx(0).margin(0.025));
  CHECK(mean_shift[3] + mean_shift[4] == Approx(0).margin(0.27));
  CHECK(mean_shift[5] == Approx(0).margin(0.19));
  for (JobId job = 0; job < 6; ++job) {
    CHECK(mean_growth[job] == Approx(0).margin(0.095 * std::min(plain.jobs[job].duration, 2.0)));
  }
}

TEST_CASE("jitter: no run time crosses a time limit or an estimate, on a host of any speed") {
  VariedLog log(
      "arrival,duration,time_limit,requested_time\n0,59.5,60,\n0,60,60,\n0,60.5,60,\n0,119.5,60,\n0,120.5,60,\n"
      "0,42,60,\n0,59.5,,60\n0,60.5,,60\n",
      "capacity: concurrent\n"
      "hosts: [{name: a, slots: 1}, {name: b, slots: 1, speed: 2}, {name: c, slots: 1, speed: 0.7}]\n");
  const Instance plain = log.with({}).instance;
  for (int seed = 1; seed <= 50; ++seed) {
    const Instance moved = log.with({"jobs.jitter=5s"}, seed).instance;
    for (JobId job = 0; job < plain.jobs.size(); ++job) {
      for (HostId host = 0; host < plain.hosts.size(); ++host) {
        REQUIRE(is_within_limit(moved.run_time(job, host), 60) == is_within_limit(plain.run_time(job, host), 60));
      }
      const bool is_at_a_limit = job == 1 || job == 5;
      REQUIRE((moved.jobs[job].duration == plain.jobs[job].duration) == is_at_a_limit);
    }
  }
}

TEST_CASE("jitter: under horizon it is pointed out as useless") {
  VariedLog log("arrival\n1\n2\n", "capacity: horizon\n" + ten_slots);
  CHECK_THAT(log.with({"jobs.jitter=1s"}).facts.warnings.at(0), has_text("'jitter' changes nothing"));
  CHECK_THROWS_WITH(log.with({"jobs.jitter=-1s"}), has_text("'jitter' must be"));
}

TEST_CASE("shuffle: every order of the jobs is as likely, and the arrival times stay") {
  VariedLog log("arrival,duration\n0,1\n5,1\n7,1\n", "capacity: concurrent\n" + ten_slots);
  std::map<std::string, int> times_seen;
  for (int seed = 1; seed <= 600; ++seed) {
    const Instance instance = log.with({"jobs.shuffle=true"}, seed).instance;
    ++times_seen[job_names(instance)];
    REQUIRE(std::tuple(instance.jobs[0].arrival, instance.jobs[1].arrival, instance.jobs[2].arrival) ==
            std::tuple(0, 5, 7));
  }
  CHECK(times_seen.size() == 6);
  for (const auto& [order, times] : times_seen) {
    CHECK(std::abs(times - 100) < 37);  // four standard deviations
  }
}

TEST_CASE("shuffle: hosts change places after `limit` has chosen them, and jobs still find theirs") {
  VariedLog log("hosts\nh1\n",
                "capacity: horizon\nhosts: {file: hosts.csv, limit: 3, group_by: kind, shuffle: true}\n");
  std::set<std::string> orders;
  for (int seed = 1; seed <= 60; ++seed) {
    const Instance instance = log.with({}, seed).instance;
    std::string order;
    for (const Host& host : instance.hosts) {
      order += fmt::format("{} {} {}, ", host.name, host.slots, instance.groups[host.group].name);
    }
    orders.insert(order);
    REQUIRE(instance.hosts[instance.eligible_hosts(0)[0]].name == "h1");
  }
  CHECK(orders.size() == 6);
  CHECK(*orders.begin() == "h0 1 x, h1 2 x, h2 3 y, ");
}

// Every cell of a job but those that a variation may change.
std::vector<JobCell> lasting_cells(const Instance& instance, JobId job) {
  std::vector<JobCell> cells{instance.shape(job).demands[0], instance.details.required_labels.at("zone")[job]};
  for (const JobColumn& column : job_columns()) {
    if (has_column(instance, column) && column.name != "id" && column.kind != CellKind::instant) {
      cells.push_back(job_cell(instance, column, job));
    }
  }
  return cells;
}

TEST_CASE("shuffle and fill_to: a job keeps all its columns, and a copy has all but the recorded wait") {
  VariedLog log(
      "id,arrival,start,duration,slots,nodes,exclusive,resources.gpu,requires.zone,class,user,time_limit\n"
      "a,0,1,10,2,2,no,2,east,p,ann,100\nb,4,6,20,3,1,yes,0.5,west,q,bo,200\nc,9,12,30,4,1,no,0,,r,cy,\n",
      "capacity: concurrent\nmulti_host: true\nresources: {gpu: devices}\nwhen_full: queue\n"
      "queue: {limits: [{per: zone, running_jobs: 1}]}\n"
      "hosts: [{name: n, count: 2, slots: 8, resources: {gpu: 1}, labels: {zone: east}},\n"
      "        {name: m, slots: 8, resources: {gpu: 1}, labels: {zone: west}}]\n");
  const Instance plain = log.with({}).instance;
  const Instance varied = log.with({"jobs.shuffle=true", "jobs.fill_to=10"}).instance;
  REQUIRE(varied.jobs.size() > 20);
  CHECK(std::ranges::is_sorted(varied.jobs, {}, &Job::arrival));
  std::set<std::string> names;
  for (JobId job = 0; job < varied.jobs.size(); ++job) {
    const std::string name = varied.job_name(job);
    const JobId row = name[0] - 'a';
    CHECK(names.insert(name).second);
    CHECK(lasting_cells(varied, job) == lasting_cells(plain, row));
    CHECK(varied.details.recorded_waits[job] == (name.size() == 1 ? row + 1 : never));
  }
}

TEST_CASE("fill_to: under horizon, copies follow the log until the objective's resource reaches the mark") {
  VariedLog log("id,slots,resources.gpu\na,9,0.5\nb,9,1\nc,9,0\nd,9,2\n",
                "capacity: horizon\nresources: {gpu: devices}\nobjective: {resource: gpu}\n"
                "hosts: [{name: n, count: 5, slots: 10, resources: {gpu: 8}}]\n");
  for (int seed = 1; seed <= 20; ++seed) {
    const Instance instance = log.with({"jobs.fill_to=1.3"}, seed).instance;
    double total = 0;
    for (JobId job = 0; job < instance.jobs.size(); ++job) {
      REQUIRE(total < 52);
      total += instance.size(job);
    }
    CHECK(total >= 52);
    CHECK(job_names(instance).starts_with("abcd"));
  }
}

TEST_CASE("fill_to: jobs of one slot meet the mark exactly, and those that are dropped are counted") {
  std::string rows = "arrival\n";
  for (int job = 0; job < 80; ++job) {
    rows += fmt::format("{}\n", job);
  }
  VariedLog log(rows, "capacity: horizon\nhosts: [{name: n, slots: 100}]\n");
  CHECK(log.with({"jobs.fill_to=1.1"}).instance.jobs.size() == 110);
  CHECK(log.with({"jobs.fill_to=0.8"}).instance.jobs.size() == 80);
  const Problem thinned = log.with({"jobs.fill_to=0.29"});
  CHECK(thinned.instance.jobs.size() == 29);
  CHECK(std::ranges::is_sorted(thinned.instance.jobs, {}, &Job::arrival));
  CHECK(thinned.facts.skipped.at(0).rows == 51);
  CHECK(thinned.facts.unusable_rows() == 0);
  CHECK(job_names(thinned.instance) == job_names(log.with({"jobs.fill_to=0.29"}).instance));
  CHECK(job_names(thinned.instance) != job_names(log.with({"jobs.fill_to=0.29"}, 2).instance));
}

TEST_CASE("fill_to: where slots return it sets the offered load, and copies arrive when the log's jobs do") {
  VariedLog log("arrival,duration,slots\n0,5,2\n30,10,1\n100,2,5\n", "capacity: concurrent\n" + ten_slots);
  const Problem filled = log.with({"jobs.fill_to=0.9"});
  CHECK(filled.instance.jobs.size() == 90);  // 900 slot-seconds, at 10 a job
  CHECK(filled.facts.offered_load.value() == Approx(0.9));
  std::set<double> arrivals;
  for (const Job& job : filled.instance.jobs) {
    arrivals.insert(job.arrival);
  }
  CHECK(arrivals == std::set<double>{0, 30, 100});
}

TEST_CASE("fill_to: a plan is warned that more hosts bring more jobs") {
  VariedLog log("slots\n1\n", "capacity: horizon\n" + ten_slots);
  const Problem planned =
      log.with({"jobs.fill_to=1", "plan={vary: hosts.n.slots, range: [1, 20], target: {rejection_rate: 0.1}}"});
  CHECK_THAT(planned.facts.warnings.at(0), has_text("'fill_to' adds jobs as the plan adds hosts"));
}

TEST_CASE("fill_to: a mark that cannot be reached is refused") {
  const std::string gpus = "capacity: horizon\nresources: {gpu: devices}\nobjective: {resource: gpu}\n";
  CHECK_THROWS_WITH(VariedLog("slots,resources.gpu\n1,0\n", gpus + "hosts: [{name: n, slots: 1, resources: {gpu: 1}}]")
                        .with({"jobs.fill_to=1"}),
                    has_text("'fill_to' goes by 'gpu', and no job of the log asks for any"));
  CHECK_THROWS_WITH(VariedLog("slots,resources.gpu\n1,1\n", gpus + ten_slots).with({"jobs.fill_to=1"}),
                    has_text("no host has any"));
  VariedLog log("slots\n1\n", "capacity: horizon\n" + ten_slots);
  CHECK_THROWS_WITH(log.with({"jobs.fill_to=1e8"}), has_text("more jobs than the limit"));
  CHECK_THROWS_WITH(log.with({"jobs.fill_to=0"}), has_text("'fill_to' must be"));
}

}  // namespace
}  // namespace slotsim::setup
