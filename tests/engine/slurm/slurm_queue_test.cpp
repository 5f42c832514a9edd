#include "model/fit.hpp"
#include "optimum/schedule/feasibility.hpp"
#include "tests/engine/cluster/clusters.hpp"
#include "tests/engine/slurm/slow_slurm.hpp"
#include "tests/helpers/catch.hpp"

namespace slotsim::testing {
namespace {

SlurmSettings random_slurm_settings(Random& random) {
  const auto count = [&](std::initializer_list<std::int64_t> values) { return one_of(random, values); };
  return {.backfill = random() % 8 != 0,
          .sched_interval = one_of(random, {0.0, 7.0, 60.0}),
          .batch_sched_delay = one_of(random, {0.0, 3.0, 25.0}),
          .default_queue_depth = count({0, 3, 100}),
          .partition_job_depth = count({0, 0, 2}),
          .bf_interval = one_of(random, {2.0, 13.0, 30.0}),
          .bf_window = one_of(random, {200.0, 86400.0, 86400.0}),
          .bf_resolution = one_of(random, {1.0, 7.0, 60.0}),
          .bf_max_job_test = count({6, 500, 500}),
          .bf_max_job_part = count({0, 0, 0, 3}),
          .bf_max_job_user = count({0, 0, 0, 2}),
          .bf_max_job_start = count({0, 0, 1}),
          .tiers = random() % 4 == 0 ? decltype(SlurmSettings::tiers){{"upper", 2}} : decltype(SlurmSettings::tiers){}};
}

// With what SlowSlurm knows of, and three partitions that overlap.
Instance random_site(std::uint64_t seed, std::size_t hosts, int jobs) {
  Instance site = random_cluster(seed, QueueOrder::slurm, hosts, jobs);
  Random random(seed);
  site.outages.clear();
  std::ranges::for_each(site.hosts, [](Host& host) { host.speed = 1; });
  site.rules.queue = Queue{.order = QueueOrder::slurm,
                           .priority = "column",
                           .limits = site.rules.queue->limits,
                           .slurm = random_slurm_settings(random)};
  site.details.time_limits.clear();
  site.details.queues.names = {"all", "lower", "upper"};
  std::vector<HostId> all(hosts);
  std::iota(all.begin(), all.end(), 0);
  const std::array sets{site.sets.intern(all), site.sets.intern(std::span(all).first((hosts + 1) / 2)),
                        site.sets.intern(std::span(all).subspan(hosts / 3))};
  for (JobId id = 0; id < site.jobs.size(); ++id) {
    Job& job = site.jobs[id];
    job.duration += between(random, 1, 9);
    site.details.requested_times[id] = std::max(job.duration + between(random, -20, 150), 1.0);
    site.details.queues.ids.push_back(one_of(random, {0, 0, 0, 1, 2}));
    job.eligible = sets.at(site.details.queues.ids.back());
  }
  return site;
}

Instance with_only(const Instance& whole, const std::vector<JobId>& jobs) {
  Instance part = whole;
  const auto keep = [&](auto& values) {
    for (std::size_t at = 0; at < jobs.size(); ++at) {
      values[at] = values[jobs[at]];
    }
    values.resize(jobs.size());
  };
  keep(part.jobs);
  keep(part.details.requested_times);
  keep(part.details.priorities);
  keep(part.details.users.ids);
  keep(part.details.queues.ids);
  return part;
}

// Returns how many jobs were backfilled.
int check_against_slow_slurm(const Instance& whole, JobId cancel_every) {
  std::vector<JobId> to_run;
  std::vector<JobId> cancelled;
  for (JobId job = 0; job < whole.jobs.size(); ++job) {
    ((job + 1) % cancel_every == 0 && EmptyFit(whole).fits(job) ? cancelled : to_run).push_back(job);
  }
  Instance instance = with_only(whole, to_run);
  instance.cancelled = std::make_shared<const Instance>(with_only(whole, cancelled));
  const Schedule schedule = run_cluster(instance);
  const SlowSlurm slow(whole, {cancelled.begin(), cancelled.end()});
  std::vector<std::pair<double, HostId>> found;
  std::vector<std::pair<double, HostId>> expected;
  for (JobId job = 0; job < to_run.size(); ++job) {
    const Placement& placement = schedule.placements[job];
    const Holding& holding = slow.holdings[to_run[job]];
    found.emplace_back(placement.host == no_host ? never : placement.start, placement.host);
    expected.emplace_back(holding.start, holding.parts.empty() ? no_host : holding.parts.front().host);
  }
  REQUIRE(found == expected);
  return slow.backfilled;
}

// Jobs are {arrival, duration, time limit, slots}, each on one host.
Instance small_site(const std::vector<std::int32_t>& slots, const std::vector<std::array<int, 4>>& jobs) {
  Instance site = cluster_of(slots);
  site.rules.queue = Queue{QueueOrder::slurm};
  std::vector<HostId> all(slots.size());
  std::iota(all.begin(), all.end(), 0);
  for (const auto& [arrival, duration, limit, size] : jobs) {
    add_job(site, all, arrival, duration, size);
    site.details.requested_times.push_back(limit);
  }
  return site;
}

Dates starts_on(const Instance& site) {
  Dates starts;
  for (const Placement& placement : run_cluster(site).placements) {
    starts.push_back(placement.host == no_host ? -1 : placement.start);
  }
  return starts;
}

}  // namespace

TEST_CASE("the Slurm queue starts each job when and where a slow one that skips nothing does") {
  int backfilled = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    backfilled += check_against_slow_slurm(random_site(seed, 1 + seed % 6, 30), seed % 2 == 0 ? 5 : 1000);
  }
  CHECK(backfilled > 50);
}

TEST_CASE("on many hosts the Slurm queue still agrees with a slow one") {
  Instance site = random_site(4, 34, 70);
  site.rules.queue = Queue{.order = QueueOrder::slurm, .priority = "column"};
  for (HostId host = 0; host < site.hosts.size(); ++host) {
    site.hosts[host].cores = site.hosts[host].slots = host % 2 == 0 ? 4 : 1;
  }
  CHECK(check_against_slow_slurm(site, 7) > 0);
}

TEST_CASE("with every feature on, the Slurm queue gives a feasible schedule and forgets no job") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Instance site = random_cluster(seed, QueueOrder::slurm, 1 + seed % 5, 30);
    Random random(seed);
    Queue& queue = *site.rules.queue;
    queue.slurm = random_slurm_settings(random);
    if (seed % 3 == 0) {
      queue.priority = "multifactor";
      queue.multifactor = {
          .fair_share_weight = 100, .age_weight = 50, .max_age = 300, .half_life = 99, .calc_period = 25};
    }
    REQUIRE(optimum::find_fault(site, run_cluster(site, Choosing(erratic))).value_or("no fault") == "no fault");
    queue.max_wait = never;
    std::ranges::for_each(site.outages, [](Outage& outage) { outage.up = std::min(outage.up, outage.down + 500); });
    const Schedule schedule = run_cluster(site);
    const LimitLedger limits(site, queue.limits);
    for (JobId job = 0; job < site.jobs.size(); ++job) {
      REQUIRE((schedule.placements[job].host != no_host) == (EmptyFit(site).fits(job) && limits.could_ever_admit(job)));
    }
  }
}

TEST_CASE("a job behind a blocked one waits for the next backfill pass, and only if it ends in time") {
  Instance site = small_site({4}, {{0, 600, 600, 2}, {10, 60, 60, 4}, {20, 60, 900, 1}, {40, 60, 60, 1}});
  CHECK(starts_on(site) == Dates{0, 600, 660, 60});
  site.rules.queue->slurm.bf_interval = 7;
  CHECK(starts_on(site) == Dates{0, 600, 660, 42});
  site.rules.queue->slurm.bf_max_job_test = 2;
  CHECK(starts_on(site) == Dates{0, 600, 660, 660});
}

TEST_CASE("a Slurm reservation takes the whole host, and none is made beyond the window") {
  // EASY would start the last job at once, since its one slot is not needed at 600.
  Instance site = small_site({8}, {{0, 600, 600, 6}, {10, 60, 60, 4}, {20, 5000, 5000, 1}});
  CHECK(starts_on(site) == Dates{0, 600, 600});
  site.rules.queue->slurm.bf_window = 300;
  CHECK(starts_on(site) == Dates{0, 600, 30});
}

TEST_CASE("submissions are gathered for batch_sched_delay, and an end is answered at once") {
  const Instance site = small_site({3}, {{0, 4, 60, 1}, {1, 99, 99, 1}, {2, 99, 99, 1}, {2, 99, 99, 1}});
  CHECK(starts_on(site) == Dates{0, 3, 3, 4});
}

TEST_CASE("a job that will be cancelled holds its place until then, and never runs") {
  Instance site = small_site({4}, {{0, 600, 600, 2}, {20, 60, 900, 1}});
  site.cancelled = std::make_shared<const Instance>(small_site({4}, {{10, 95, 60, 4}}));
  CHECK(starts_on(site) == Dates{0, 105});
}

TEST_CASE("a job that needs a host that is down blocks nobody") {
  Instance site = small_site({8, 2}, {{10, 60, 60, 8}, {20, 60, 60, 2}});
  site.rules.queue->slurm.backfill = false;
  site.outages = {{0, 5, 500}};
  CHECK(starts_on(site) == Dates{500, 20});
}

TEST_CASE("the Slurm queue passes over centuries in which nothing can change") {
  Instance site = small_site({1}, {{0, 1, 1, 1}, {5, 60, 60, 1}});
  site.jobs[0].duration = 1e11;
  site.rules.queue->priority = "multifactor";
  site.rules.queue->multifactor = {.age_weight = 1000, .calc_period = 1};
  site.rules.queue->slurm.bf_interval = 1;
  CHECK(starts_on(site) == Dates{0, 1e11});
}

TEST_CASE("under any order, fair share lets the user who has had less go first") {
  // ada has had the host for 600 s when bob's job, the last to come, is ranked against her second.
  Instance site = small_site({1}, {{0, 600, 600, 1}, {10, 600, 600, 1}, {20, 600, 600, 1}});
  site.details.users = {{0, 0, 1}, {"ada", "bob"}};
  site.rules.queue->order = GENERATE(QueueOrder::fifo, QueueOrder::skip_ahead, QueueOrder::easy, QueueOrder::slurm);
  site.rules.queue->priority = "multifactor";
  site.rules.queue->multifactor.fair_share_weight = 1000;
  CHECK(starts_on(site) == Dates{0, 1200, 600});
  site.rules.queue->multifactor.calc_period = 700;
  CHECK(starts_on(site) == Dates{0, 600, 1200});
}

}  // namespace slotsim::testing
