// `order: slurm`: the main scheduler and the backfill scheduler over one queue, each on its own clock.
// docs/slurm-queue.md has the rules.
#pragma once

#include <optional>
#include <vector>

#include "engine/slurm/backfill_scheduler.hpp"
#include "engine/slurm/main_scheduler.hpp"
#include "engine/slurm/pass_clock.hpp"

namespace slotsim::engine {

class SlurmQueue final : public Discipline {
 public:
  explicit SlurmQueue(QueueContext& context);

  void add(JobId job, double now) override;
  void remove(JobId job, double now) override;
  void ended(JobId job, double now) override;
  void host_changed(HostId /*host*/) override { event_ = Event::other; }
  void started(JobId job, double now) override;
  void schedule(double now) override;
  [[nodiscard]] double next_date() const override;
  [[nodiscard]] Obstacle obstacle(JobId job, double now) override;

 private:
  // Tells the clock of all that has happened since the last call, in order.
  void catch_up(double now);
  template <typename Pass>
  void run_pass(double now, Pass pass);

  QueueContext& context_;
  const SlurmSettings& settings_;
  SitePartitions partitions_;
  PendingJobs pending_;
  MainScheduler main_;
  std::optional<BackfillScheduler> backfill_;
  PassClock clock_;
  Event event_ = Event::none;  // at this instant, which the clock has not been told of
  double next_recalculation_;
  bool some_job_has_room_ = false;  // or may have; without one, a new order of priority starts nobody
  std::size_t starts_ = 0;          // in this pass
  std::vector<Pending> gone_;
};

}  // namespace slotsim::engine
