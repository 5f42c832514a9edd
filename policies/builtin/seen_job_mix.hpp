// The mix of the jobs that have been offered so far, and the hosts that none of them has told apart.
#pragma once

#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "model/eligible_sets.hpp"
#include "model/refinement.hpp"
#include "policies/seen_jobs.hpp"

namespace slotsim::policies {

class SeenJobMix {
 public:
  explicit SeenJobMix(const RecordedBriefing& briefing) : seen_(briefing), pools_(briefing.host_count()) {}

  // A job that comes again is not counted again.
  void add(const Offer& offer);
  // Brings the shares of `mix` up to date.
  void update();

  [[nodiscard]] const JobMix& mix() const { return mix_; }
  // How many jobs the mix rests on.
  [[nodiscard]] double sample_size() const { return jobs_; }
  [[nodiscard]] double mean_slots() const { return slots_ / jobs_; }
  [[nodiscard]] bool in_one_pool(HostId one, HostId other) const {
    return pools_.part_of_host()[one] == pools_.part_of_host()[other];
  }

 private:
  SeenJobs seen_;
  EligibleSets sets_;
  Refinement pools_;
  std::unordered_map<std::uint64_t, std::size_t> types_;  // by set and slots
  std::vector<double> counts_;
  double jobs_ = 0;
  double slots_ = 0;
  std::size_t edges_ = 0;
  JobMix mix_;
};

}  // namespace slotsim::policies
