// What happens at each instant, and in which order, with resources, jobs that span hosts and every queue rule.
// Dispatcher does the same, faster, for plain instances and a queue in order of arrival. docs/model.md has the rules.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "engine/execution/executor.hpp"
#include "engine/execution/machines.hpp"
#include "engine/outage_calendar.hpp"
#include "engine/placement/part_placer.hpp"
#include "engine/queue/discipline.hpp"
#include "engine/queue/job_queue.hpp"
#include "engine/queue/shadow.hpp"

namespace slotsim::engine {

class ClusterDispatcher final : Starter {
 public:
  // `executor` is null under horizon capacity.
  ClusterDispatcher(const Instance& instance, Policy& policy, const Hooks& hooks, Machines& machines,
                    Executor* executor, Schedule& schedule);

  // Handles everything that is due at `now`, and returns the date of the next call; `never` when the run is over.
  double step(double now);
  [[nodiscard]] const Cluster& cluster() const { return pool_.cluster(); }

 private:
  [[nodiscard]] double next_own_date() const;
  [[nodiscard]] bool is_over();
  [[nodiscard]] std::uint32_t queue_number(JobId job) const {
    return disciplines_.size() == 1 ? 0 : queue_of_host_[instance_.eligible_hosts(job).front()];
  }
  [[nodiscard]] Discipline& discipline_of(JobId job) { return *disciplines_[queue_number(job)]; }

  void end_attempts();
  void end_attempt(JobId job, Outcome outcome);
  void change_hosts();
  void take_arrivals();
  // On arrival, or after an interruption.
  void offer(JobId job);
  void mark_due(std::uint32_t queue);
  void serve_queues();
  void expire();

  bool try_start(JobId job, Restriction* restriction) override;
  void reject(JobId job) override;
  void begin_attempt(JobId job);

  const Instance& instance_;
  const Hooks& hooks_;
  Machines& machines_;
  Executor* executor_;
  Schedule& schedule_;
  ResourcePool pool_;
  HostSearch search_;
  PartPlacer placer_;
  OutageCalendar calendar_;
  double now_ = 0;
  JobId arrived_ = 0;
  std::size_t running_ = 0;
  bool meters_are_behind_ = true;  // a job has arrived or ended since they were read
  std::vector<Ending> endings_;
  std::vector<JobId> interrupted_;  // at this instant, and with a retry left
  std::unordered_map<JobId, std::int32_t> retries_used_;

  // The rest is for a queue only.
  JobQueue waiting_;
  bool serves_on_each_arrival_ = true;  // a queue on a clock sees all that arrive at one instant together
  std::optional<EmptyFit> empty_hosts_;
  std::optional<QueueContext> context_;
  std::optional<Shadow> shadow_;
  std::vector<std::uint32_t> queue_of_host_;
  std::vector<std::unique_ptr<Discipline>> disciplines_;
  std::vector<std::uint32_t> due_;  // the queues that something has happened to
};

}  // namespace slotsim::engine
