// The disciplines that serve the head of the queue first: fifo stops there, skip-ahead goes on to any job that fits,
// and EASY (Lifka, 1995) to those that are not expected to delay the head.
#pragma once

#include <vector>

#include "engine/queue/discipline.hpp"
#include "engine/queue/job_queue.hpp"
#include "engine/queue/shadow.hpp"

namespace slotsim::engine {

class HeadFirst : public Discipline {
 public:
  // The queues of a run can share `shadow`, since it stands only during one call of `schedule`.
  HeadFirst(QueueContext& context, Shadow& shadow);

  void add(JobId job, double now) override { waiting_.add(job, now); }
  void remove(JobId job, double /*now*/) override { waiting_.remove(job); }
  void ended(JobId job, double now) override;
  void started(JobId job, double now) override;
  void schedule(double now) override;
  [[nodiscard]] Obstacle obstacle(JobId job, double now) override;

 protected:
  [[nodiscard]] QueueContext& context() { return context_; }
  [[nodiscard]] WaitingList& waiting() { return waiting_; }

 private:
  // Starts jobs in order, and returns the first that neither fits nor is held by a limit; or no_job.
  virtual JobId serve_head();
  void backfill(JobId head, double now);
  void cast_shadow(JobId head, double now);
  void remove_those_gone();

  QueueContext& context_;
  Shadow& shadow_;
  QueueOrder order_;
  WaitingList waiting_;
  RunningJobs running_;  // under EASY
  std::vector<JobId> gone_;
  std::vector<ExpectedEnd> outrun_;
  bool has_stale_shadow_ = false;
};

}  // namespace slotsim::engine
