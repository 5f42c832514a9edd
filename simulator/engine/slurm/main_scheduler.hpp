// Slurm's main scheduler. It starts jobs in order until one does not fit; that partition then waits, and its hosts are
// closed to the others for the rest of the pass.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/slurm/pending_jobs.hpp"

namespace slotsim::engine {

class MainScheduler final : Restriction {
 public:
  MainScheduler(QueueContext& context, const SitePartitions& partitions, PendingJobs& pending);

  // Looks at the first `depth` jobs, or at all if that is 0. Appends those that wait no longer.
  void pass(std::int64_t depth, std::vector<Pending>& gone);

 private:
  enum class Verdict : std::uint8_t { gone, passed_over, blocks };

  [[nodiscard]] ConstRoom narrowed(HostId host, ConstRoom free) override {
    return closed_[host] ? ConstRoom(nothing_).first(free.size()) : free;
  }
  Verdict try_job(Pending& pending);
  [[nodiscard]] bool needs_a_host_that_is_down(JobId job) const;

  QueueContext& context_;
  const SitePartitions& partitions_;
  PendingJobs& pending_;
  std::vector<Quantity> nothing_;
  HostBits closed_;
  bool some_are_closed_ = false;
  std::vector<std::int64_t> jobs_seen_;  // by partition
  std::vector<bool> is_blocked_;
};

}  // namespace slotsim::engine
