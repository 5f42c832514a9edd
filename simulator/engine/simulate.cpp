#include "engine/simulate.hpp"

#include <algorithm>
#include "engine/cluster_dispatcher.hpp"
#include "engine/dispatcher.hpp"
#include "engine/execution/executor.hpp"
#include "engine/execution/machines.hpp"
#include "engine/placement/host_pool.hpp"
#include "engine/placement/placer.hpp"
#include "engine/queue/partitions.hpp"
#include "model/errors.hpp"
#include "platform/simgrid_calls.hpp"

namespace slotsim::engine {
namespace {

// Arrivals are the only events, because no slot returns.
void run_to_horizon(const Instance& instance, HostPool& pool, Placer& placer, const Hooks& hooks, Schedule& schedule) {
  std::vector<Placement>& placements = schedule.placements;
  placements.reserve(instance.jobs.size());
  platform::run_clock([&](double now) {
    do {
      for (auto job = static_cast<JobId>(placements.size()); job < instance.jobs.size(); ++job) {
        const Job& facts = instance.jobs[job];
        if (facts.arrival > now) {
          return facts.arrival;
        }
        Placement& placement = placements.emplace_back();
        if (const HostId host = placer.place(job, facts.arrival, pool.open_hosts(facts)); host != no_host) {
          const double run_time = facts.duration / pool.cluster().speed(host);
          placement = {facts.arrival, time_after(facts.arrival, run_time), host, outcome_at_end(instance, job)};
        }
        placer.arrival_handled(job);
      }
    } while (hooks.more_jobs && (hooks.more_jobs(schedule) || placements.size() < instance.jobs.size()));
    return never;
  });
}

bool needs_cluster_dispatcher(const Instance& instance) {
  const std::optional<Queue>& queue = instance.rules.queue;
  if (!instance.is_plain() || !queue) {
    return !instance.is_plain();
  }
  return queue->order == QueueOrder::conservative || queue->order == QueueOrder::slurm ||
         queue->priority != "arrival" || queue->backfill != BackfillOrder::priority ||
         queue->estimates != Estimates::requested || !queue->limits.empty() ||
         std::ranges::any_of(queue_of_each_host(instance), std::identity());
}

std::unique_ptr<Executor> make_executor(const Instance& instance, Machines& machines) {
  if (instance.rules.capacity == Capacity::horizon) {
    return nullptr;
  }
  return runs_activities(instance) ? make_activities(instance, machines) : make_timers(instance, machines);
}

Schedule simulate_cluster(const Instance& instance, Policy& policy, const Hooks& hooks, Machines& machines) {
  Schedule schedule;
  const std::unique_ptr<Executor> executor = make_executor(instance, machines);
  ClusterDispatcher dispatcher(instance, policy, hooks, machines, executor.get(), schedule);
  platform::run_clock([&](double now) { return dispatcher.step(now); });
  if (hooks.at_end) {
    hooks.at_end(dispatcher.cluster());
  }
  if (instance.is_plain()) {
    schedule.allocations = std::vector<Allocation>();
    schedule.parts = std::vector<Part>();
    std::ranges::for_each(schedule.lost_attempts, [](LostAttempt& lost) { lost.allocation = {}; });
  }
  return schedule;
}

}  // namespace

void prepare_workers() { platform::create_engine(); }

Schedule simulate(const Instance& instance, Policy& policy, const Hooks& hooks) {
  const bool horizon = instance.rules.capacity == Capacity::horizon;
  if (hooks.more_jobs && !horizon) {
    throw InputError("jobs that react to the policy need `capacity: horizon`");
  }
  if (instance.platform.energy && !runs_activities(instance)) {
    throw InputError("energy is measured only with `capacity: concurrent` and `execution: activities`");
  }
  Machines machines(instance);
  if (hooks.picker != nullptr || needs_cluster_dispatcher(instance)) {
    return simulate_cluster(instance, policy, hooks, machines);
  }
  HostPool pool(instance, !hooks.more_jobs, policy.treats_equal_hosts_alike());
  Placer placer(instance, policy, pool, hooks);
  Schedule schedule;
  if (horizon) {
    run_to_horizon(instance, pool, placer, hooks, schedule);
  } else {
    const std::unique_ptr<Executor> executor = make_executor(instance, machines);
    Dispatcher dispatcher(instance, policy, pool, placer, machines, *executor, schedule);
    platform::run_clock([&](double now) {
      const double next = dispatcher.step(now);
      if (const std::optional<Obstacle> obstacle = hooks.on_wait ? dispatcher.obstacle(hooks.watched) : std::nullopt) {
        hooks.on_wait(now, *obstacle);
      }
      return next;
    });
  }
  if (hooks.at_end) {
    hooks.at_end(pool.cluster());
  }
  return schedule;
}

}  // namespace slotsim::engine
