// Puts a job to the policy one part at a time, once all of it is known to fit, and trusts nothing that comes back.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/placement/host_search.hpp"
#include "engine/placement/resource_view.hpp"
#include "engine/simulate.hpp"

namespace slotsim::engine {

class PartPlacer {
 public:
  enum class Answer : std::uint8_t { no_room, declined, placed };

  PartPlacer(const Instance& instance, Policy& policy, ResourcePool& pool, HostSearch& search, const Hooks& hooks);

  // With `no_room` the policy has not heard of the job. `restriction` may be null.
  Answer place(JobId job, double now, Restriction* restriction);
  // Of the job just placed, whose room has been taken.
  [[nodiscard]] std::span<const Part> parts() const { return parts_; }
  [[nodiscard]] std::span<const DeviceUse> devices() const { return devices_; }

  // Tells the policy of a job that is turned away without a choice.
  void reject(JobId job, double now);
  // Returns the job's room, and tells the policy of each part. `end` has all but the host and the slots.
  void release(JobEnd end, std::span<const Part> parts, std::span<const DeviceUse> devices);
  // Call once for each job, when it has been placed, queued or rejected on arrival.
  void arrival_handled(JobId job);
  // Call when a host has gone down or come up.
  void access_changed(HostId host);

 private:
  // Lists the hosts to show the policy. False if the job does not fit.
  [[nodiscard]] bool list_hosts(const Request& request, double now, Restriction* restriction);
  [[nodiscard]] Offer offer_of(JobId job, std::int32_t slots, double now, std::span<const HostId> open);
  // The hosts of the search that are not yet taken, and can take so many slots.
  [[nodiscard]] std::span<const HostId> open_for(std::int32_t slots, const Request& request);
  // Returns its position among the hosts of the search, for a job of several parts.
  [[nodiscard]] std::size_t check_choice(const Request& request, const Offer& offer, HostId host,
                                         Restriction* restriction);
  void pick_devices(const Request& request, const Offer& offer, HostId host, Restriction* restriction);
  [[nodiscard]] std::optional<std::uint32_t> ask_for_device(const Request& request, const Offer& offer, HostId host,
                                                            ResourceId resource, ConstRoom room);

  const Instance& instance_;
  Policy& policy_;
  ResourcePool& pool_;
  HostSearch& search_;
  const Hooks& hooks_;
  ResourceView view_;
  policies::Listing listing_ = policies::Listing::all;
  policies::FindsItsHost* finder_ = dynamic_cast<policies::FindsItsHost*>(&policy_);
  std::vector<ResourceId> device_resources_;
  std::vector<Part> parts_;
  std::vector<DeviceUse> devices_;
  std::vector<HostId> roomy_hosts_;
  std::vector<std::uint32_t> open_devices_;
};

}  // namespace slotsim::engine
