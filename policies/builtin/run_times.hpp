// What a policy can learn about run times from the jobs that have ended.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "policies/policy.hpp"

namespace slotsim::policies {

class RunTimes {
 public:
  explicit RunTimes(const Briefing& briefing) : speeds_(briefing.host_count()) {
    for (HostId host = 0; host < speeds_.size(); ++host) {
      speeds_[host] = briefing.host(host).speed;
    }
  }

  void arrived(double now) { first_arrival_ = std::min(first_arrival_, now); }

  // Each job counts by its slots, as offers do.
  void ended(const JobEnd& end) {
    work_ += end.run_time * speeds_[end.host] * end.slots;
    slots_ += end.slots;
  }

  // The mean run time at speed 1 over the time since the first job, which turns a count so far into a count per run
  // time. 0 until a job has ended.
  [[nodiscard]] double mean_over_elapsed(double now) const {
    return slots_ == 0 || now <= first_arrival_ ? 0 : work_ / (static_cast<double>(slots_) * (now - first_arrival_));
  }

 private:
  std::vector<double> speeds_;
  double first_arrival_ = never;
  double work_ = 0;
  std::int64_t slots_ = 0;
};

}  // namespace slotsim::policies
