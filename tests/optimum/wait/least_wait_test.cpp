#include "optimum/wait/least_wait.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/simulate.hpp"
#include "input/jobs/trace.hpp"
#include "optimum/wait/lower/wait_prices.hpp"
#include "optimum/wait/wait_limits.hpp"
#include "support/worker.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"
#include "tests/optimum/brute_force.hpp"
#include "tests/optimum/loads.hpp"
#include "tests/optimum/wait/waits_by_trial.hpp"

using namespace slotsim;
using namespace slotsim::testing;

namespace {

class AnyOpenHost final : public Policy {
 public:
  explicit AnyOpenHost(std::uint64_t seed) : random_(seed) {}

  HostId choose(const Offer& offer) override { return offer.open_hosts[random_() % offer.open_hosts.size()]; }

 private:
  Random random_;
};

Instance with_a_queue(Instance instance, QueueOrder order = QueueOrder::skip_ahead) {
  instance.rules.capacity = Capacity::concurrent;
  instance.rules.queue = {.order = order};
  return instance;
}

Schedule run_in_engine(const Instance& instance, std::uint64_t seed = 1) {
  support::Worker worker([&](support::Outbox& outbox) {
    AnyOpenHost policy(seed);
    const Schedule schedule = engine::simulate(instance, policy);
    outbox.send(schedule.placements);
    outbox.send(schedule.lost_attempts);
    outbox.send(schedule.allocations);
    outbox.send(schedule.parts);
    outbox.send(schedule.devices);
  });
  Schedule schedule;
  worker.receive(schedule.placements);
  worker.receive(schedule.lost_attempts);
  worker.receive(schedule.allocations);
  worker.receive(schedule.parts);
  worker.receive(schedule.devices);
  worker.finish();
  return schedule;
}

optimum::LeastWait least_wait_after(const Instance& instance, const Schedule& schedule,
                                    const optimum::WaitOptions& options = {}) {
  optimum::LeastWaits waits(instance);
  waits.add(schedule);
  return std::move(waits).solve(options).front();
}

optimum::WaitProblem problem_of(const Instance& instance, const Schedule& schedule) {
  optimum::WaitProblem problem{instance};
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    problem.started.push_back(schedule.placements[job].outcome != Outcome::rejected);
    problem.counted.push_back(problem.started.back() &&
                              instance.jobs[job].arrival >= instance.jobs[0].arrival + instance.rules.warm_up);
  }
  return problem;
}

std::vector<double> sorted_waits(const Instance& instance, const Schedule& schedule) {
  const std::vector<bool> counted = problem_of(instance, schedule).counted;
  std::vector<double> waits;
  for (JobId job = 0; job < counted.size(); ++job) {
    if (counted[job]) {
      waits.push_back(schedule.placements[job].start - instance.jobs[job].arrival);
    }
  }
  std::ranges::sort(waits);
  return waits;
}

double mean_wait_of(const Instance& instance, const Schedule& schedule) {
  const std::vector<double> waits = sorted_waits(instance, schedule);
  return std::accumulate(waits.begin(), waits.end(), 0.0) / static_cast<double>(waits.size());
}

// Without the exact search, which would hide a fault of theirs.
double total_by_prices(const Instance& instance, const Schedule& schedule) {
  optimum::WaitPrices prices(problem_of(instance, schedule), optimum::timetable_of(instance, schedule));
  prices.raise({.passes = 100, .most_work = 100'000'000});
  return prices.bound();
}

Instance tiny_queue(std::uint64_t seed, bool activities) {
  Random random(77 * seed);
  const auto coin = [&] { return random() % 2 == 0; };
  const auto either_of_two = [&] {
    const bool first = coin();
    return first || coin();
  };
  Instance instance = with_a_queue(tiny_instance(seed, {false, coin(), either_of_two(), coin(), coin(), coin(), true,
                                                        coin(), activities, coin(), coin(), coin()}));
  instance.rules.warm_up = random() % 4 == 0 ? 1 : 0;
  return instance;
}

// Equal hosts, on all of which each job may run.
Instance all_at_once(std::size_t hosts, std::int32_t slots, std::int32_t job_slots,
                     const std::vector<double>& durations) {
  Instance instance = with_a_queue(with_hosts(std::vector(hosts, slots)));
  std::vector<HostId> all(hosts);
  std::iota(all.begin(), all.end(), 0);
  for (const double duration : durations) {
    add_job(instance, all, 0, duration, job_slots);
  }
  return instance;
}

// On equal machines, with all jobs there from the start, the shortest first is optimal (Conway, Maxwell and Miller).
double mean_wait_of_shortest_first(std::vector<double> durations, std::size_t machines) {
  std::ranges::sort(durations);
  std::vector<double> free_at(machines);
  double total = 0;
  for (std::size_t job = 0; job < durations.size(); ++job) {
    total += free_at[job % machines];
    free_at[job % machines] += durations[job];
  }
  return total / static_cast<double>(durations.size());
}

}  // namespace

TEST_CASE("twenty jobs on two hosts wait 2.45 s at least, as HiGHS finds") {
  constexpr HostId both = 2;
  struct Row {
    int arrival;
    int duration;
    int slots;
    HostId host;
  };
  const std::vector<Row> rows{{1, 9, 1, both},  {4, 8, 4, 0},     {7, 1, 2, both},  {10, 4, 1, both}, {13, 9, 2, both},
                              {14, 4, 4, 1},    {17, 7, 4, 0},    {17, 3, 3, 0},    {18, 1, 2, both}, {21, 7, 4, both},
                              {23, 8, 1, both}, {23, 1, 1, both}, {24, 5, 4, both}, {25, 7, 3, both}, {28, 6, 3, both},
                              {31, 4, 2, 0},    {32, 3, 4, both}, {35, 2, 4, 1},    {38, 5, 2, 0},    {38, 8, 4, both}};
  Instance instance = with_a_queue(with_hosts({4, 4}), QueueOrder::fifo);
  for (const Row& row : rows) {
    add_job(instance, row.host == both ? std::vector<HostId>{0, 1} : std::vector{row.host}, row.arrival, row.duration,
            row.slots);
  }
  const optimum::LeastWait least = least_wait_after(instance, run_in_engine(instance));
  CHECK(least.exact);
  CHECK(least.lower == 2.45);
  CHECK(mean_wait_of(instance, least.schedule) == 2.45);
}

TEST_CASE("brute force never beats the least wait, and meets it unless retries or the warm-up meet outages") {
  int waiting = 0;
  for (std::uint64_t seed = 0; seed < 700; ++seed) {
    CAPTURE(seed);
    const Instance instance = tiny_queue(seed, false);
    WaitsByTrial trial(instance);
    const Schedule first = trial.first_come();
    const optimum::LeastWait least = least_wait_after(instance, first);
    const auto jobs = static_cast<double>(least.jobs);
    const double upper = std::round(least.upper * jobs);
    if (!least.reason.empty() || upper > 9) {
      continue;
    }
    const double best = trial.least_total(first, upper + 1);
    waiting += best > 0 ? 1 : 0;
    REQUIRE(least.lower * jobs <= best + 1e-9);
    REQUIRE(total_by_prices(instance, first) <= best + 1e-9);
    REQUIRE(best <= upper);
    REQUIRE((least.exact || (!instance.outages.empty() && (instance.rules.retries > 0 || instance.rules.warm_up > 0))));
  }
  CHECK(waiting > 200);
}

TEST_CASE("no schedule of the engine beats the least wait that another one led to") {
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Instance instance = tiny_queue(seed, seed % 4 > 0);
    if (seed % 4 == 3) {
      instance.groups[0].speed_profile.steps = {{1, 3}, {2.5, 0.3}, {6, 1}};
      std::ranges::for_each(instance.hosts, [](Host& host) { host.peak_factor = 3; });
    }
    const Schedule first = run_in_engine(with_a_queue(instance, QueueOrder::fifo), seed);
    const Schedule second = run_in_engine(instance, seed + 1);
    const optimum::LeastWait least = least_wait_after(instance, first);
    if (least.reason.empty() && problem_of(instance, first).started == problem_of(instance, second).started) {
      ++compared;
      REQUIRE(least.upper <= mean_wait_of(instance, first) + 1e-9);
      REQUIRE(least.lower <= mean_wait_of(instance, second) + 1e-5);
    }
  }
  CHECK(compared > 60);
}

TEST_CASE("the range for jobs that arrive together is close around shortest first") {
  // Hosts, their slots, the slots of a job, and how many jobs can run at once. Plain prices would see 1.67 for 1.
  const auto [hosts, slots, job_slots, machines] =
      GENERATE(table<int, int, int, int>({{1, 1, 1, 1}, {3, 2, 1, 6}, {1, 10, 6, 1}, {4, 10, 6, 4}, {2, 10, 4, 4}}));
  CAPTURE(hosts, slots, job_slots);
  Random random(1);
  std::vector<double> durations(150);
  std::ranges::generate(durations, [&] { return 1 + 99 * fraction(random); });
  const Instance instance = all_at_once(hosts, slots, job_slots, durations);
  const double best = mean_wait_of_shortest_first(durations, machines);
  const optimum::LeastWait least = least_wait_after(instance, run_in_engine(instance));
  CHECK(least.lower <= best * (1 + 1e-9));
  CHECK(least.lower >= 0.9 * best);
  CHECK(least.upper == Approx(best));
}

TEST_CASE("a short job as wide as the host cannot slip past a long narrow one in slices") {
  // Each time, the wide job waits 500 s for the narrow one, or the narrow one 501 s for it.
  Instance instance = with_a_queue(with_hosts({10}));
  for (int round = 0; round < 50; ++round) {
    add_job(instance, {0}, 5000.0 * round, 1000, 2);
    add_job(instance, {0}, 5000.0 * round + 500, 1, 10);
  }
  const optimum::LeastWait least = least_wait_after(instance, run_in_engine(instance));
  CHECK(least.upper == 250);
  CHECK(least.lower > 200);
}

TEST_CASE("larger instances of every kind get a possible schedule that is better than the policy's") {
  Instance spanning = random_traffic({.hosts = 12, .slots = 4, .jobs = 300, .candidates = 0, .doublings = 4});
  JobDemands layouts;
  for (const Job& job : spanning.jobs) {
    layouts.nodes.push_back(job.slots >= 4 && layouts.nodes.size() % 2 == 0 ? job.slots / 3 + 1 : any_nodes);
    layouts.exclusive.push_back(layouts.nodes.size() % 7 == 0);
  }
  Instance divisible = spanning;
  set_demands(spanning, layouts);
  set_demands(divisible, {.nodes = std::vector(divisible.jobs.size(), any_nodes)});
  for (HostId host = 0; host < 12; host += 3) {
    spanning.hosts[host].speed = divisible.hosts[host].speed = 2;
  }
  Instance retried = random_traffic({.hosts = 10, .jobs = 300, .doublings = 2, .up_time = 500});
  retried.rules.retries = 2;
  retried.rules.warm_up = 100;
  const Instance failing =
      random_traffic({.hosts = 40, .slots = 1, .jobs = 400, .candidates = 0, .busy_share = 1.6, .up_time = 2000});
  const Instance resources = random_resource_load({.hosts = 3, .jobs = 300, .has_host_kinds = true});
  int kind = 0;
  for (const Instance& loose : {spanning, divisible, retried, failing, resources}) {
    CAPTURE(++kind);
    Instance instance = with_a_queue(loose, QueueOrder::fifo);
    instance.rules.multi_host = kind <= 2;
    const Schedule schedule = run_in_engine(instance);
    const optimum::LeastWait least = least_wait_after(instance, schedule);
    CHECK(optimum::find_fault(instance, least.schedule).value_or("none") == "none");
    CHECK(problem_of(instance, least.schedule).started == problem_of(instance, schedule).started);
    CHECK(mean_wait_of(instance, least.schedule) == Approx(least.upper));
    CHECK(least.upper < 0.9 * mean_wait_of(instance, schedule));
    CHECK(least.lower > 0);
  }
}

TEST_CASE("each set of started jobs gets its own least wait") {
  const Instance instance = all_at_once(1, 1, 1, {5, 3, 1});
  const auto in_order = [&](const std::vector<JobId>& jobs) {
    Schedule schedule{.placements = std::vector<Placement>(3)};
    double now = 0;
    for (const JobId job : jobs) {
      schedule.placements[job] = {now, now + instance.jobs[job].duration, 0, Outcome::completed};
      now += instance.jobs[job].duration;
    }
    return schedule;
  };
  optimum::LeastWaits waits(instance);
  CHECK(waits.add(in_order({0, 1, 2})) == 0);
  CHECK(waits.add(in_order({0, 1})) == 1);
  CHECK(waits.add(in_order({1, 0, 2})) == 0);
  CHECK(waits.add(in_order({})) == 2);
  const std::vector<optimum::LeastWait> least = std::move(waits).solve({});
  CHECK(least[0].lower == Approx(5.0 / 3));
  CHECK(least[1].lower == 1.5);
  CHECK(least[1].left_out == 1);
  CHECK_THAT(least[2].reason, has_text("no job"));
}

TEST_CASE("the least wait repeats, its progress only rises, and more effort narrows it") {
  const Instance instance = with_a_queue(
      random_traffic({.hosts = 1, .slots = 16, .jobs = 300, .candidates = 0, .busy_share = 0.8, .doublings = 4}));
  const Schedule schedule = run_in_engine(instance);
  std::vector<double> shares;
  const optimum::LeastWait least =
      least_wait_after(instance, schedule, {.progress = [&](double share) { shares.push_back(share); }});
  const optimum::LeastWait again = least_wait_after(instance, schedule);
  CHECK(std::pair(least.lower, least.upper) == std::pair(again.lower, again.upper));
  CHECK(std::ranges::is_sorted(shares));
  CHECK(shares.size() > 10);
  CHECK(shares.back() == 1);
  const optimum::LeastWait hasty = least_wait_after(instance, schedule, {.effort = 0.01});
  CHECK(hasty.lower / hasty.upper < least.lower / least.upper);
}

TEST_CASE("a plan's least waits are below those of a good schedule, and above 0 under overload") {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    CAPTURE(seed);
    const Instance instance = with_a_queue(random_traffic({.hosts = 3,
                                                           .slots = 4,
                                                           .jobs = 100,
                                                           .candidates = 2 * (seed % 2),
                                                           .busy_share = 1.8,
                                                           .doublings = seed > 1 ? 1 : 0},
                                                          seed));
    const std::vector counted(instance.jobs.size(), true);
    const Schedule schedule = run_in_engine(instance);
    const optimum::LeastWait least = least_wait_after(instance, schedule);
    const double mean = optimum::least_mean_wait(instance, counted, least.upper);
    CHECK(mean <= least.upper);
    CHECK(mean > least.upper / 2);
    const double p95 = sorted_waits(instance, schedule)[94];
    const double proven = optimum::least_wait_percentile(instance, counted, 95, p95 / 4);
    CHECK(proven <= p95);
    CHECK(proven > 0);
  }
}

TEST_CASE("on the HPC2N log the proven wait is at least three quarters of the best one found") {
  SKIP_WITHOUT_DATA();
  const input::Trace log = input::read_trace({.file = public_data("swf/hpc2n.swf")});
  Instance instance = with_a_queue(with_hosts({240}));
  for (const Job& job : log.jobs) {
    add_job(instance, {0}, job.arrival, job.duration, job.slots);
  }
  const optimum::LeastWait least = least_wait_after(instance, run_in_engine(instance));
  CHECK(least.lower >= 0.75 * least.upper);
}
