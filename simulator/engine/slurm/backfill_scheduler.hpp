// Slurm's backfill scheduler. Each pass plans afresh: a job starts if it fits on hosts that no job ahead of it has
// reserved within its time limit, and otherwise reserves hosts itself.
//
// Reservations matter only to the jobs that could start, so the pass ends as soon as none of those is left.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/slurm/backfill_planner.hpp"
#include "engine/slurm/pending_jobs.hpp"

namespace slotsim::engine {

class BackfillScheduler final : Restriction {
 public:
  BackfillScheduler(QueueContext& context, const SitePartitions& partitions, PendingJobs& pending);

  void started(JobId job, double now);
  void ended(JobId job) { releases_.remove(job); }
  // Appends the jobs that wait no longer.
  void pass(double now, std::vector<Pending>& gone);

 private:
  [[nodiscard]] ConstRoom narrowed(HostId host, ConstRoom free) override {
    return reservations_.first_start(host) <= end_of_job_ ? ConstRoom(nothing_).first(free.size()) : free;
  }
  void number_users();
  void list_candidates();
  void correct_expected_ends(double now);
  [[nodiscard]] bool fits_beside_reservations(Pending& pending, double now);
  [[nodiscard]] bool is_held_by_a_limit(JobId job) const {
    return !pending_.will_be_cancelled(job) && !context_.limits.admits(job);
  }

  QueueContext& context_;
  const SlurmSettings& settings_;
  PendingJobs& pending_;
  Releases releases_;
  NodeReservations reservations_;
  BackfillPlanner planner_;
  std::vector<Quantity> nothing_;
  double end_of_job_ = 0;  // that is being tried
  std::vector<Pending*> candidates_;
  std::vector<std::uint32_t> user_of_job_;  // only with a cap for each user; 0 for an unknown one
  std::vector<std::int64_t> seen_of_user_;
  std::vector<std::int64_t> seen_of_partition_;
};

}  // namespace slotsim::engine
