#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "engine/simulate.hpp"
#include "policies/builtin/first_fit.hpp"
#include "policies/registry.hpp"
#include "policies/resources.hpp"
#include "support/worker.hpp"
#include "tests/bench/bench.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::bench {
namespace {

constexpr std::int32_t cpus_of_node = 64;
constexpr double gpu_share = 0.1;  // of the nodes, and of the load

// Of 100 jobs 70 take a part of a node, 22 one node, and 8 from 2 to 32 nodes. Every tenth is for the GPU partition.
// Run times are log-uniform from 1 minute to 8 hours, and limits 1.2 to 3.5 times those.
void add_site_job(Instance& site, Random& random, JobDemands& demands) {
  const int kind = testing::between(random, 1, 100);
  const std::int32_t nodes = kind <= 92 ? 1 : 1 << testing::between(random, 1, 5);
  const bool has_gpus = testing::fraction(random) < gpu_share;
  const std::int32_t cpus = kind <= 70 ? 1 << testing::between(random, 0, 5) : cpus_of_node;
  const double duration = std::round(60 * std::pow(480, testing::fraction(random)));
  site.jobs.push_back({0, duration, cpus * nodes, has_gpus ? 1U : 0U});
  site.details.requested_times.push_back(60 * std::ceil(duration * (1.2 + 2.3 * testing::fraction(random)) / 60));
  const auto user = static_cast<std::uint32_t>(200 * std::pow(testing::fraction(random), 2)) % 200;
  site.details.users.ids.push_back(user);
  site.details.accounts.ids.push_back(user % 20);
  site.details.queues.ids.push_back(has_gpus ? 1 : 0);
  demands.nodes.push_back(nodes);
  demands.resources[0].push_back(cpus * nodes * testing::between(random, 1, cpus == cpus_of_node ? 4 : 6));
  demands.resources[1].push_back(has_gpus ? nodes * (cpus / 16) : 0);
}

// Nodes of 64 CPUs and 256 GB, a tenth of them with 4 GPUs, and 200 users in 20 accounts, at 95% of the CPUs.
Instance slurm_site(std::size_t nodes, std::size_t jobs) {
  Instance site = testing::with_hosts(std::vector(nodes, cpus_of_node), Capacity::concurrent);
  site.rules.multi_host = true;
  site.rules.queue = Queue{.order = QueueOrder::slurm,
                           .priority = "multifactor",
                           .multifactor = {.fair_share_weight = 10'000, .age_weight = 2000, .job_size_weight = 2000}};
  site.resources = {{"memory"}, {"gpu", ResourceKind::devices}};
  const auto cpu_nodes = static_cast<std::size_t>(static_cast<double>(nodes) * (1 - gpu_share));
  std::vector<HostId> all(nodes);
  std::iota(all.begin(), all.end(), 0);
  for (const HostId host : all) {
    site.hosts[host].resources = {256, host < cpu_nodes ? 0 : 4.0};
  }
  site.sets.intern(std::span(all).first(cpu_nodes));
  site.sets.intern(std::span(all).subspan(cpu_nodes));
  site.details.queues.names = {"batch", "gpu"};
  for (int number = 0; number < 200; ++number) {
    site.details.users.names.push_back(fmt::format("user{}", number));
    site.details.accounts.names.push_back(fmt::format("account{}", number));
  }
  Random random(1);
  JobDemands demands{.resources = std::vector<std::vector<double>>(2)};
  site.jobs.reserve(jobs);
  double work = 0;
  while (site.jobs.size() < jobs) {
    add_site_job(site, random, demands);
    work += site.jobs.back().slots * site.jobs.back().duration;
  }
  const double mean_gap = work / static_cast<double>(jobs) / (0.95 * static_cast<double>(site.total_slots()));
  double now = 0;
  for (Job& job : site.jobs) {
    now -= std::log(testing::fraction(random)) * mean_gap;
    job.arrival = std::floor(now);
  }
  set_demands(site, demands);
  return site;
}

Cost cost_under_slurm(const Instance& site) {
  const auto run = [&] {
    const policies::PolicySpec spec{"slurm", "slurm"};
    const DemandStats stats;
    const policies::PolicyInputs inputs{site, stats, 1, {}};
    const auto briefed = policies::make_policy(spec, inputs);
    Policy& policy = briefed->policy();
    std::ignore = engine::simulate(site, policy, {.resource_aware = dynamic_cast<ResourceAware*>(&policy)});
  };
  return measure(run, 1);
}

Cost cost_on_one_pool(const Instance& site) {
  Instance pool = testing::with_hosts({static_cast<std::int32_t>(site.total_slots())}, Capacity::concurrent);
  pool.rules.queue = Queue{QueueOrder::easy};
  pool.sets.intern(std::vector<HostId>{0});
  pool.details.requested_times = site.details.requested_times;
  for (const Job& job : site.jobs) {
    pool.jobs.push_back({job.arrival, job.duration, job.slots});
  }
  return measure([&] {
    policies::FirstFit policy;
    std::ignore = engine::simulate(pool, policy);
  });
}

void slurm_case() {
  const Instance site = slurm_site(1000, 1'000'000);
  const Cost cost = cost_under_slurm(site);
  const Cost easy = cost_on_one_pool(site);
  expect_at_most("1,000 nodes, 1,000,000 jobs: time over easy on one pool", cost.seconds / easy.seconds, 30,
                 fmt::format("{:.2f} s and {:.3f} s", cost.seconds, easy.seconds));
  expect_at_most("MB", cost.peak_mb, 500, "with the instance");
}

void slurm_growth_case() {
  const double base = cost_under_slurm(slurm_site(1000, 1'000'000)).seconds;
  const double longer = cost_under_slurm(slurm_site(1000, 10'000'000)).seconds;
  expect_at_most("time with ten times the jobs", longer / base, 12, fmt::format("{:.1f} s and {:.1f} s", longer, base));
  const double larger = cost_under_slurm(slurm_site(10'000, 10'000'000)).seconds;
  expect_at_most("time with ten times the nodes too", larger / longer, 3, fmt::format("{:.1f} s", larger));
}

const Case slurm("slurm-site", slurm_case);
const Case slurm_growth("long-slurm-growth", slurm_growth_case);

}  // namespace
}  // namespace slotsim::bench
