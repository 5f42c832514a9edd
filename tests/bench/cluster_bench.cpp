#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "engine/simulate.hpp"
#include "input/jobs/trace.hpp"
#include "policies/builtin/best_fit.hpp"
#include "policies/builtin/first_fit.hpp"
#include "support/worker.hpp"
#include "tests/bench/bench.hpp"
#include "tests/bench/simgrid_baselines.hpp"
#include "tests/helpers/files.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::bench {
namespace {

template <typename Rule = policies::FirstFit>
Cost cost_of(const std::function<Instance()>& make) {
  const Instance instance = make();
  return measure([&] {
    Rule policy;
    std::ignore = engine::simulate(instance, policy);
  });
}

// 10,000 hosts of 64 slots at 95% load. A quarter of them have 8 GPUs, and every job has its own amounts.
Instance large_cluster(bool with_resources) {
  constexpr std::size_t hosts = 10'000;
  constexpr double mean_duration = 1000;
  Instance instance = testing::with_hosts(std::vector<std::int32_t>(hosts, 64), Capacity::concurrent);
  std::vector<HostId> all(hosts);
  std::iota(all.begin(), all.end(), 0);
  const SetId anywhere = instance.sets.intern(all);
  Random random(1);
  double now = 0;
  for (int job = 0; job < 1'000'000; ++job) {
    now -= std::log(testing::fraction(random)) * mean_duration * 4.5 / (0.95 * 64 * hosts);
    instance.jobs.push_back(
        {now, -std::log(testing::fraction(random)) * mean_duration, testing::between(random, 1, 8), anywhere});
  }
  if (with_resources) {
    instance.resources = {{"memory"}, {"gpu", ResourceKind::devices}, {"scratch"}};
    for (HostId host = 0; host < hosts; ++host) {
      instance.hosts[host].resources = {256, host >= hosts * 3 / 4 ? 8.0 : 0, 1000};
    }
    JobDemands demands{.resources = std::vector<std::vector<double>>(3)};
    for (const Job& job : instance.jobs) {
      demands.resources[0].push_back(job.slots * 7 * testing::fraction(random));
      demands.resources[1].push_back(random() % 8 == 0 ? 0.25 * (1 << testing::between(random, 0, 3)) : 0);
      demands.resources[2].push_back(100 * testing::fraction(random));
    }
    set_demands(instance, demands);
  }
  return instance;
}

template <typename Rule>
void against_slots_alone(const std::string& policy, double target) {
  const Cost alone = cost_of<Rule>([] { return large_cluster(false); });
  const Cost cost = cost_of<Rule>([] { return large_cluster(true); });
  expect_at_most(policy + ": time with 3 resources over slots alone", cost.seconds / alone.seconds, target,
                 fmt::format("{:.3f} s and {:.3f} s", cost.seconds, alone.seconds));
  expect_at_most(policy + ": bytes a job", cost.peak_mb * 1.048576, 250, "with the instance");
}

void resources_case() {
  against_slots_alone<policies::FirstFit>("first-fit", 3);
  against_slots_alone<policies::BestFit>("best-fit", 10);
}

// The log over and over on one host of 100 slots, with its arrivals `pace` times as fast.
Instance repeated(const input::Trace& log, std::size_t jobs, double pace, const Queue& queue) {
  Instance instance = testing::with_hosts({100}, Capacity::concurrent);
  const SetId pool = instance.sets.intern(std::vector<HostId>{0});
  instance.rules.queue = queue;
  instance.details.users.names = log.details.users.names;
  for (std::size_t index = 0; index < jobs; ++index) {
    const std::size_t row = index % log.jobs.size();
    const std::size_t round = index / log.jobs.size();
    const Job& job = log.jobs[row];
    const double arrival = std::round((job.arrival + static_cast<double>(round) * log.jobs.back().arrival) / pace);
    const double asked = log.details.requested_times[row];
    instance.jobs.push_back({arrival, std::min(job.duration, asked), job.slots, pool});
    instance.details.requested_times.push_back(asked);
    instance.details.users.ids.push_back(log.details.users.ids[row]);
    instance.details.priorities.push_back(log.details.users.ids[row] % 3);
  }
  return instance;
}

// The same jobs with `nodes: any`, on a host for each slot.
Instance on_single_slots(const Instance& pool) {
  Instance instance = testing::with_hosts(std::vector(pool.hosts.front().slots, 1), Capacity::concurrent);
  std::vector<HostId> all(instance.hosts.size());
  std::iota(all.begin(), all.end(), 0);
  instance.sets.intern(all);
  instance.rules = pool.rules;
  instance.rules.multi_host = true;
  instance.jobs = pool.jobs;
  instance.details = pool.details;
  set_demands(instance, {.nodes = std::vector(pool.jobs.size(), any_nodes)});
  return instance;
}

// By Little's law.
double mean_backlog(const Instance& instance) {
  support::Worker worker([&](support::Outbox& outbox) {
    policies::FirstFit policy;
    const Schedule schedule = engine::simulate(instance, policy);
    double waited = 0;
    for (JobId job = 0; job < instance.jobs.size(); ++job) {
      waited += std::max(schedule.placements[job].start - instance.jobs[job].arrival, 0.0);
    }
    outbox.send(waited / instance.jobs.back().arrival);
  });
  double backlog = 0;
  worker.receive(backlog);
  return backlog;
}

void with_longer_backlog(const input::Trace& log, const std::string& name, const Queue& queue, double target) {
  const std::size_t jobs = 8 * log.jobs.size();
  const double backlog = mean_backlog(repeated(log, jobs, 1, queue));
  double pace = 1.1;
  double longer = 0;
  while (longer < 10 * backlog) {
    pace += 0.02;
    longer = mean_backlog(repeated(log, jobs, pace, queue));
  }
  const Cost usual = cost_of([&] { return repeated(log, jobs, 1, queue); });
  const Cost busy = cost_of([&] { return repeated(log, jobs, pace, queue); });
  expect_at_most(name + ": time with ten times the backlog", busy.seconds / usual.seconds, target,
                 fmt::format("{:.3f} s with {:.1f} jobs waiting, {:.3f} s with {:.1f}", busy.seconds, longer,
                             usual.seconds, backlog));
}

void rules_case() {
  if (!testing::has_public_data()) {
    fmt::print("skipped: SLOTSIM_DATA must name the folder that has swf/KTH-SP2.swf.gz\n");
    return;
  }
  const input::Trace log = input::read_trace({.file = testing::public_data("swf/KTH-SP2.swf.gz")});
  const auto seconds = [&](const Queue& queue) {
    return cost_of([&] { return repeated(log, 1'000'000, 1, queue); }).seconds;
  };
  const double easy = seconds({.order = QueueOrder::easy});
  const auto compare = [&](const std::string& name, const Queue& queue, double target, double backlog_target) {
    const double own = seconds(queue);
    expect_at_most(name + ": time over plain easy", own / easy, target,
                   fmt::format("{:.3f} s and {:.3f} s", own, easy));
    with_longer_backlog(log, name, queue, backlog_target);
  };
  for (const std::string priority : {"shortest", "smallest-area", "column", "wfp3"}) {
    compare(priority, {.order = QueueOrder::easy, .priority = priority}, 3, priority == "wfp3" ? 15 : 3);
  }
  compare("EASY++", {.order = QueueOrder::easy, .backfill = BackfillOrder::shortest, .estimates = Estimates::learned},
          3, 3);
  compare("conservative", {.order = QueueOrder::conservative}, 5, 15);
}

void easy_case() {
  if (!testing::has_public_data()) {
    fmt::print("skipped: SLOTSIM_DATA must name the folder that has swf/KTH-SP2.swf.gz\n");
    return;
  }
  const Instance pool = repeated(input::read_trace({.file = testing::public_data("swf/KTH-SP2.swf.gz")}), 1'000'000, 1,
                                 {.order = QueueOrder::easy});
  support::Worker worker([&](support::Outbox& outbox) {
    policies::FirstFit policy;
    outbox.send(engine::simulate(pool, policy).placements);
  });
  std::vector<Placement> placements;
  worker.receive(placements);
  worker.finish();
  const Cost clock = measure([&] { run_the_bare_clock(pool, placements); }, 5);
  const Cost on_pool = cost_of([&] { return Instance(pool); });
  expect_at_least("KTH, 1,000,000 jobs: speed over SimGrid's bare clock", clock.seconds / on_pool.seconds, 0.33,
                  fmt::format("{:.3f} s and {:.3f} s", on_pool.seconds, clock.seconds));
  const Cost on_hosts = cost_of([&] { return on_single_slots(pool); });
  expect_at_most("on 100 hosts with nodes: any, time over one pool", on_hosts.seconds / on_pool.seconds, 3,
                 fmt::format("{:.3f} s and {:.3f} s", on_hosts.seconds, on_pool.seconds));
}

const Case easy("easy", easy_case);
const Case resources("resources", resources_case);
const Case rules("rules", rules_case);

}  // namespace
}  // namespace slotsim::bench
