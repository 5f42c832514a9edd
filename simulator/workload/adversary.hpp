// The worst case of Albers and Schubert (section 3), which reacts to a policy's choices.
//
// It takes d^(kb) hosts of b slots through kb rounds. Each round groups the hosts of equal load d at a time and offers
// each group one job, so one in d of them gains a job whatever the policy picks. Full hosts get their jobs too, which
// makes the result a (k,d)-graph. Any other host is offered k times its slots alone, and fills (Corollary 1).
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/demand/demand_stats.hpp"
#include "model/errors.hpp"
#include "model/schedule.hpp"

namespace slotsim::workload {

struct AdversarySpec {
  std::int64_t k = 1;
  std::int64_t d = 1;
  Place place{};
};

// d^(kb). Throws InputError past the limit, saying what would fit.
[[nodiscard]] std::int64_t adversary_hosts_needed(const AdversarySpec& spec, std::int32_t slots);

class Adversary {
 public:
  // The construction runs on the hosts that have `slots` slots.
  Adversary(const AdversarySpec& spec, std::int32_t slots, const Instance& instance);

  // Appends the next round to `instance`, given the decisions on all its jobs so far. False when it has no more.
  bool extend(Instance& instance, const Schedule& schedule);

  [[nodiscard]] std::int64_t job_count() const { return job_count_; }
  [[nodiscard]] const DemandStats& demand_stats() const { return demand_stats_; }
  // What this instance shows, and what it does not.
  [[nodiscard]] const std::string& note() const { return note_; }

 private:
  void record_last_round(const Instance& instance, const Schedule& schedule);
  void add_round(Instance& instance) const;

  std::int32_t slots_;
  std::vector<HostId> targets_;
  std::vector<HostId> extras_;
  std::vector<std::int32_t> load_;
  std::int64_t round_ = 0;
  JobId round_start_ = 0;
  std::int64_t job_count_ = 0;
  DemandStats demand_stats_;
  std::string note_;
};

}  // namespace slotsim::workload
