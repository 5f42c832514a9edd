// When the running jobs are expected to end, host by host, and what is free on that host from then on.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/queue/discipline.hpp"

namespace slotsim::engine {

struct Release {
  double time;
  HostId host;
  std::uint32_t step;  // for `room_after`
};

class Releases {
 public:
  explicit Releases(const QueueContext& context);

  // By the job's entry in QueueContext::expected_ends.
  void add(JobId job);
  void remove(JobId job);

  // By time. Valid until the next change.
  [[nodiscard]] const std::vector<Release>& all() const { return order_; }
  [[nodiscard]] std::uint64_t changes() const { return changes_; }
  [[nodiscard]] JobId job_of(const Release& release) const { return steps_[release.step].job; }
  // The slots and resources, without the single devices.
  [[nodiscard]] ConstRoom room_after(const Release& release) {
    if (is_stale_[release.host] != 0) {
      work_out_rooms(release.host);
    }
    return {&rooms_[release.step * width_], width_};
  }

 private:
  struct Step {
    double time;
    JobId job;
    std::uint32_t part;
  };

  void work_out_rooms(HostId host);

  const QueueContext& context_;
  std::size_t width_;
  std::uint64_t changes_ = 0;
  std::vector<Release> order_;  // ties in the order in which they were added, here and on each host
  std::vector<std::vector<std::uint32_t>> steps_of_host_;
  std::vector<std::uint8_t> is_stale_;  // by host
  std::vector<Step> steps_;
  std::vector<Quantity> rooms_;  // by step
  std::vector<std::uint32_t> unused_steps_;
  std::vector<Quantity> room_;
};

}  // namespace slotsim::engine
