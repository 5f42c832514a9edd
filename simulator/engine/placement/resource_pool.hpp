// What is free on each host now, of slots, amounts and devices.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/placement/host_pool.hpp"
#include "engine/placement/room_index.hpp"
#include "engine/placement/rooms.hpp"

namespace slotsim::engine {

class ResourcePool {
 public:
  explicit ResourcePool(const Instance& instance);

  [[nodiscard]] const RoomLayout& layout() const { return layout_; }
  [[nodiscard]] const Cluster& cluster() const { return hosts_.cluster(); }
  [[nodiscard]] const HostState& state(HostId host) const { return hosts_.state(host); }
  // Absent where the hosts are few.
  [[nodiscard]] const std::optional<RoomIndex>& index() const { return index_; }
  [[nodiscard]] bool is_up(HostId host) const { return hosts_.access(host) == Access::open; }
  [[nodiscard]] std::int64_t hosts_down() const { return hosts_down_; }
  [[nodiscard]] ConstRoom room(HostId host) const { return layout_.in(rooms_, host); }
  // Of the hosts that are up.
  [[nodiscard]] std::int64_t free_slots() const { return free_slots_; }
  [[nodiscard]] Quantity free_on_device(HostId host, ResourceId resource, std::uint32_t device) const;
  [[nodiscard]] double pace_of(std::span<const Part> parts) const;

  // Appends the first unused devices of a resource that is not shared.
  void pick_whole_devices(const Request& request, ResourceId resource, HostId host,
                          std::vector<DeviceUse>& picked) const;
  void take(const Request& request, Part part, std::span<const DeviceUse> devices) { add(request, part, devices, -1); }
  void give_back(const Request& request, Part part, std::span<const DeviceUse> devices) {
    add(request, part, devices, 1);
    note_gain(part.host);
  }
  void set_access(HostId host, Access access);
  void count_offer(const Job& job) { hosts_.count_offer(job); }

  // How often a host has gained room so far. A job that did not fit need only look at the hosts that gained since.
  static constexpr std::uint64_t gains_kept = 16;
  [[nodiscard]] std::uint64_t gains() const { return gains_; }
  // For one of the last `gains_kept`.
  [[nodiscard]] HostId host_of_gain(std::uint64_t gain) const { return gainers_[gain % gains_kept]; }

 private:
  void add(const Request& request, Part part, std::span<const DeviceUse> devices, int sign);
  void note_gain(HostId host) { gainers_[gains_++ % gains_kept] = host; }
  [[nodiscard]] std::size_t first_device(HostId host, ResourceId resource) const {
    return first_devices_[host * instance_.resources.size() + resource];
  }

  const Instance& instance_;
  HostPool hosts_;
  RoomLayout layout_;
  std::vector<Quantity> rooms_;
  std::optional<RoomIndex> index_;
  std::int64_t free_slots_;
  std::int64_t hosts_down_ = 0;
  std::vector<std::size_t> first_devices_;    // by host, then by resource
  std::vector<std::uint8_t> device_is_used_;  // of the resources that are not shared
  std::vector<HostId> gainers_;
  std::uint64_t gains_ = 0;
};

}  // namespace slotsim::engine
