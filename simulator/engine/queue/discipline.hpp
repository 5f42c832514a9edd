// A queue's discipline decides which of its waiting jobs are put to the placement policy, and when.
#pragma once

#include <memory>

#include "engine/placement/host_search.hpp"
#include "engine/queue/waiting_list.hpp"
#include "engine/simulate.hpp"
#include "model/limit_ledger.hpp"

namespace slotsim::engine {

// The dispatcher, as a discipline sees it.
class Starter {
 public:
  // False, with nothing done, if the job does not fit. Otherwise it waits no longer: the policy has declined it, or
  // Discipline::started has been called, and `ended` too if it takes no time.
  virtual bool try_start(JobId job, Restriction* restriction) = 0;
  virtual void reject(JobId job) = 0;

 protected:
  ~Starter() = default;
};

// A running job, in the order of the expected ends.
struct ExpectedEnd {
  double time = 0;
  JobId job = 0;

  bool operator<(const ExpectedEnd& other) const {
    return time < other.time || (time == other.time && job < other.job);
  }
};
using RunningJobs = BlockList<ExpectedEnd>;

// What all the queues of a run share.
struct QueueContext {
  QueueContext(const Instance& of, const Schedule& so_far, const ResourcePool& hosts, HostSearch& finder,
               EmptyFit& when_empty, Starter& dispatcher)
      : instance(of), schedule(so_far), pool(hosts), search(finder), empty_hosts(when_empty), starter(dispatcher) {}

  const Instance& instance;
  const Schedule& schedule;
  const ResourcePool& pool;
  HostSearch& search;
  EmptyFit& empty_hosts;
  Starter& starter;
  Estimator estimator{instance};
  Ranking ranking{instance};
  LimitLedger limits{instance, instance.rules.queue->limits};
  std::vector<double> expected_ends = std::vector<double>(instance.jobs.size());  // of the jobs that run

  [[nodiscard]] std::span<const Part> parts_of(JobId job) const { return schedule.parts_of(schedule.allocations[job]); }
  [[nodiscard]] std::span<const DeviceUse> devices_of(JobId job) const {
    return schedule.devices_of(schedule.allocations[job]);
  }
  // An exclusive job holds more than it asked for.
  [[nodiscard]] std::int64_t slots_held_by(JobId job) const {
    if (!instance.shape(job).exclusive) {
      return instance.jobs[job].slots;
    }
    std::int64_t slots = 0;
    for (const Part& part : parts_of(job)) {
      slots += pool.layout().slots(part.host);
    }
    return slots;
  }
  [[nodiscard]] double pace_of(JobId job) const { return pool.pace_of(parts_of(job)); }
  // The pace at which a job is expected to run if one of its hosts is this one.
  [[nodiscard]] double planned_pace(const Request& request, HostId host) {
    return request.shape.nodes == 1 ? pool.cluster().speed(host) : estimator.slowest_pace(request.eligible);
  }
};

class Discipline {
 public:
  virtual ~Discipline() = default;

  // `schedule` follows at the same instant, for each of these four.
  virtual void add(JobId job, double now) = 0;
  virtual void remove(JobId job, double now) = 0;  // it has waited for too long
  virtual void ended(JobId job, double now) = 0;
  virtual void host_changed(HostId /*host*/) {}

  virtual void started(JobId job, double now) = 0;
  // Starts what may start now.
  virtual void schedule(double now) = 0;
  // When `schedule` is due even if nothing else happens.
  [[nodiscard]] virtual double next_date() const { return never; }
  // For a job that still waits after `schedule`.
  [[nodiscard]] virtual Obstacle obstacle(JobId job, double now) = 0;
};

}  // namespace slotsim::engine
