// EASY's reservation for the head of the queue: the shadow time at which it is expected to fit, the hosts that it will
// take then, and what will be spare on those. A job that runs past the shadow time may take only what is spare.
//
// For a head that takes any slots, counting gives the time. Its hosts are then picked only if some job needs to know.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/queue/discipline.hpp"

namespace slotsim::engine {

class Shadow final : public Restriction {
 public:
  explicit Shadow(QueueContext& context);

  // For a head that does not fit now. Reserves nothing if it would not fit on the hosts that are up.
  void cast(JobId head, const RunningJobs& running, double now);
  void lift();

  // `never` without a reservation.
  [[nodiscard]] double time() const { return time_; }
  // False only for a job that the reservation surely bars.
  [[nodiscard]] bool may_admit(std::int32_t slots, double estimate) const {
    return slots <= spare_slots_ || context_.estimator.least_length(estimate) <= longest_length_;
  }
  [[nodiscard]] Restriction* restriction_for(JobId job);
  [[nodiscard]] ConstRoom narrowed(HostId host, ConstRoom free) override;
  // Call for each job that starts while the reservation stands.
  void started(JobId job);

 private:
  enum class State : std::uint8_t { untouched, touched, reserved };

  // A host that could take a part of the head at the shadow time.
  struct Choice {
    HostId host;
    std::int32_t slots_now;
    std::int32_t slots_later;
    std::int32_t reserved = 0;
  };

  void count_slots(const Request& head);
  void reserve_hosts();
  Room touch(HostId host);
  void release(JobId job, const Request& head, Coverage& coverage);
  void list_choices(const Request& head);
  void reserve_any_slots(const Request& head);
  void reserve_nodes(const Request& head);
  void count_spare_slots();

  QueueContext& context_;
  const RoomLayout& layout_;
  JobId head_ = 0;
  const RunningJobs* running_ = nullptr;
  bool has_hosts_ = false;
  std::vector<Part> taken_meanwhile_;  // by the jobs that started before the hosts were picked
  std::vector<std::int32_t> taken_of_host_;
  double now_ = 0;
  double time_ = never;
  double longest_length_ = never;  // that may end in time
  std::int64_t spare_slots_ = 0;   // no job that runs past the shadow time can have more
  std::vector<Quantity> later_;    // the rooms of the touched hosts at the shadow time, less what is reserved
  std::vector<State> states_;
  std::vector<HostId> touched_;
  std::vector<Choice> choices_;
  std::vector<DeviceUse> devices_;
  std::vector<Quantity> scratch_;
  JobId candidate_ = 0;
};

}  // namespace slotsim::engine
