#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <string>
#include <tuple>

#include <stdexcept>
#include "engine/simulate.hpp"
#include "model/demand/demand_stats.hpp"
#include "policies/registry.hpp"
#include "support/worker.hpp"
#include "tests/bench/bench.hpp"
#include "tests/bench/simgrid_baselines.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::bench {
namespace {

constexpr const char* paper_policy = "weighted-assignment-vc";

// All that one policy costs: its making, SimGrid's start and hosts, and the schedule.
Schedule simulated(const Instance& instance, const DemandStats& demand_stats, const std::string& policy) {
  const policies::PolicySpec spec{policy, policy};
  const policies::PolicyInputs inputs{instance, demand_stats, 1, {}};
  return engine::simulate(instance, policies::make_policy(spec, inputs)->policy());
}

Cost engine_cost(const Instance& instance, const std::string& policy = paper_policy, int repeats = 3) {
  const DemandStats demand_stats = demand_stats_of(instance);
  return measure([&] { std::ignore = simulated(instance, demand_stats, policy); }, repeats);
}

std::vector<Placement> placements_of(const Instance& instance, const std::string& policy = paper_policy) {
  support::Worker worker(
      [&](support::Outbox& outbox) { outbox.send(simulated(instance, demand_stats_of(instance), policy).placements); });
  std::vector<Placement> placements;
  worker.receive(placements);
  return placements;
}

// For `execution: activities`. The baseline gets only the first jobs. That favours it, because it slows down as more
// actors are alive.
void against_actors(const std::string& what, const Instance& instance, const Cost& cost, std::size_t baseline_jobs,
                    double target) {
  const double rate = static_cast<double>(instance.jobs.size()) / cost.seconds;
  const double baseline_rate =
      static_cast<double>(baseline_jobs) / measure([&] { run_an_actor_per_job(instance, baseline_jobs); }, 2).seconds;
  expect_at_least(what + ": speed over an actor per job", rate / baseline_rate, target,
                  fmt::format("{:.0f} and {:.0f} jobs/s", rate, baseline_rate));
}

// For `execution: timers`. Both sides run first-fit on every job, and must place as many.
void against_timers(const std::string& what, const Instance& instance) {
  const std::size_t placed =
      std::ranges::count(placements_of(instance, "first-fit"), Outcome::completed, &Placement::outcome);
  const Cost baseline = measure([&] {
    if (run_a_timer_per_job(instance) != placed) {
      throw std::runtime_error("the baseline placed another number of jobs");
    }
  });
  const double seconds = engine_cost(instance, "first-fit").seconds;
  const auto jobs = static_cast<double>(instance.jobs.size());
  expect_at_least(what + ": speed over a timer per job", baseline.seconds / seconds, 0.5,
                  fmt::format("{:.0f} and {:.0f} jobs/s", jobs / seconds, jobs / baseline.seconds));
}

void horizon_case() {
  const Instance instance = testing::random_load({.hosts = 10'000, .slots = 90, .jobs = 1'000'000});
  const Cost cost = engine_cost(instance);
  against_timers("1,000,000 jobs on 10,000 hosts", instance);
  expect_at_most("peak memory, MB", cost.peak_mb, 300,
                 fmt::format("with the instance; {} took {:.3f} s", paper_policy, cost.seconds));
}

void concurrent_case() {
  const Instance instance = testing::random_load({.jobs = 1'000'000, .capacity = Capacity::concurrent});
  const Cost cost = engine_cost(instance, paper_policy, 5);
  const std::vector<Placement> placements = placements_of(instance);
  const Cost clock = measure([&] { run_the_bare_clock(instance, placements); }, 5);
  against_timers("1,000 hosts x 16", instance);
  expect_at_least("1,000 hosts x 16: speed over SimGrid's bare clock", clock.seconds / cost.seconds, 0.5,
                  fmt::format("{:.3f} s and {:.3f} s", cost.seconds, clock.seconds));
}

// Ten groups of 1,000 hosts. Each job may run on two neighbouring groups, or on 3 candidates out of those.
Instance labelled_groups(Capacity capacity, bool with_candidates) {
  constexpr HostId group_size = 1'000;
  const std::int32_t slots = capacity == Capacity::horizon ? 50 : 16;
  const testing::Load load{
      .hosts = 10 * group_size, .slots = slots, .jobs = 500'000, .candidates = 0, .capacity = capacity};
  Instance instance = testing::random_load(load);
  instance.sets = {};
  const auto set_of = [&](HostId group, std::vector<HostId> hosts) {
    std::ranges::for_each(hosts, [&](HostId& host) { host = (host + group * group_size) % load.hosts; });
    std::ranges::sort(hosts);
    return instance.sets.intern(hosts);
  };
  std::vector<HostId> both_groups(2 * group_size);
  std::iota(both_groups.begin(), both_groups.end(), 0);
  std::vector<SetId> whole;
  for (HostId group = 0; group < 10 && !with_candidates; ++group) {
    whole.push_back(set_of(group, both_groups));
  }
  Random random(1);
  for (Job& job : instance.jobs) {
    const HostId group = random() % 10;
    job.eligible = with_candidates ? set_of(group, testing::some_hosts(random, both_groups.size(), 3)) : whole[group];
  }
  return instance;
}

void wide_case() {
  for (const Capacity capacity : {Capacity::horizon, Capacity::concurrent}) {
    const Instance wide = labelled_groups(capacity, false);
    const Instance narrow = labelled_groups(capacity, true);
    for (const char* policy : {"first-fit", "balance", paper_policy}) {
      const double wide_seconds = engine_cost(wide, policy).seconds;
      const double narrow_seconds = engine_cost(narrow, policy).seconds;
      expect_at_most(fmt::format("{}, {}: time of 2,000 hosts a job over 3", policy,
                                 capacity == Capacity::horizon ? "horizon" : "concurrent"),
                     wide_seconds / narrow_seconds, 5,
                     fmt::format("{:.3f} s and {:.3f} s", wide_seconds, narrow_seconds));
    }
  }
}

void activities_case() {
  Instance instance = testing::random_load({.jobs = 300'000, .capacity = Capacity::concurrent});
  instance.rules.execution = Execution::activities;
  against_actors("1,000 hosts x 16", instance, engine_cost(instance), 60'000, 3);
  instance.platform.energy = true;
  instance.groups[0].watts = {100, 300, 0};
  std::ranges::for_each(instance.hosts, [](Host& host) { host.cores = 12; });
  against_actors("the same on 12 cores, with energy", instance, engine_cost(instance), 60'000, 3);
}

void crowd_case() {
  Instance instance = testing::random_load({.hosts = 10'000, .jobs = 300'000, .capacity = Capacity::concurrent});
  instance.rules.execution = Execution::activities;
  const Cost cost = engine_cost(instance);
  const auto at_once = std::ranges::count_if(placements_of(instance), [&](const Placement& placement) {
    return placement.finish > instance.jobs.back().arrival;
  });
  expect_at_least("jobs running at once, thousands", static_cast<double>(at_once) / 1000, 100, "at the last arrival");
  expect_at_most("peak memory, MB", cost.peak_mb, 2000, "with the instance");
  against_actors("10,000 hosts x 16", instance, cost, 40'000, 1);
}

void backlog_case() {
  const auto seconds_per_job = [](QueueOrder order, std::size_t jobs) {
    Instance instance = testing::random_load(
        {.hosts = 100, .slots = 64, .jobs = jobs, .capacity = Capacity::concurrent, .busy_share = 10});
    instance.rules.queue = Queue{order};
    Random random(1);
    std::ranges::for_each(instance.jobs, [&](Job& job) { job.slots = testing::between(random, 1, 64); });
    return engine_cost(instance, "first-fit").seconds / static_cast<double>(jobs);
  };
  for (const auto& [order, name] :
       {std::pair(QueueOrder::fifo, "fifo"), std::pair(QueueOrder::skip_ahead, "skip-ahead"),
        std::pair(QueueOrder::easy, "easy")}) {
    const double large = seconds_per_job(order, 100'000);
    const double small = seconds_per_job(order, 10'000);
    expect_at_most(fmt::format("{}: time a job with 100,000 waiting over 10,000", name), large / small, 3,
                   fmt::format("{:.2f} and {:.2f} microseconds", large * 1e6, small * 1e6));
  }
}

void start_up_case() {
  const auto seconds = [](std::size_t hosts) {
    return engine_cost(testing::random_load({.hosts = hosts, .jobs = 100}), "first-fit").seconds;
  };
  constexpr int runs = 300;
  const auto ms_a_worker = [](const std::function<void()>& before, const std::function<void()>& task) {
    const auto run_all = [&] {
      before();
      for (int run = 0; run < runs; ++run) {
        support::Worker([&](support::Outbox&) { task(); }).finish();
      }
    };
    return measure(run_all).seconds / runs * 1e3;
  };
  const Instance instance = testing::random_load({.hosts = 10, .jobs = 100, .capacity = Capacity::concurrent});
  const DemandStats demand_stats = demand_stats_of(instance);
  const double tiny =
      ms_a_worker(engine::prepare_workers, [&] { std::ignore = simulated(instance, demand_stats, "first-fit"); });
  const double plain = ms_a_worker([] {}, [&] { run_an_actor_per_job(instance, 0); });
  expect_at_most("100 jobs on 10 hosts: time over an empty SimGrid run", tiny / plain, 1,
                 fmt::format("{:.2f} ms and {:.2f} ms, each with its fork", tiny, plain));
  const double huge = seconds(1'000'000);
  const double large = seconds(10'000);
  expect_at_most("100 jobs on 1,000,000 hosts: time over 10,000 hosts", huge / large, 10,
                 fmt::format("{:.0f} ms and {:.0f} ms", huge * 1e3, large * 1e3));
}

const Case engine_horizon("engine-horizon", horizon_case);
const Case engine_concurrent("engine-concurrent", concurrent_case);
const Case engine_wide("engine-wide-sets", wide_case);
const Case engine_activities("engine-activities", activities_case);
const Case engine_crowd("engine-crowd", crowd_case);
const Case engine_backlog("engine-backlog", backlog_case);
const Case engine_start_up("engine-start-up", start_up_case);

}  // namespace
}  // namespace slotsim::bench
