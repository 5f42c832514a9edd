// A room is what is free on one host, now or at some later time, as one row of quantities: its slots, then each
// resource, then each device of the resources that jobs take shares of.
//
// The entry of such a resource is the largest demand that fits: its unused devices or, without any, the largest share
// left. So a job fits exactly where the first entries are at least its demands. Devices that are only ever taken
// whole are interchangeable, and count as an amount.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "model/fit.hpp"
#include "model/instance.hpp"
#include "model/schedule.hpp"

namespace slotsim::engine {

using Room = std::span<Quantity>;
using ConstRoom = std::span<const Quantity>;

// What a job asks for, looked up once.
struct Request {
  Request(const Instance& instance, JobId id)
      : job(id), slots(instance.jobs[id].slots), eligible(instance.jobs[id].eligible), shape(instance.shape(id)) {}

  [[nodiscard]] std::int32_t smallest_part() const { return shape.nodes == any_nodes ? 1 : slots / shape.nodes; }
  // Then counting the free slots tells whether it fits.
  [[nodiscard]] bool takes_any_slots_anywhere(const Instance& instance) const {
    return shape.nodes == any_nodes && !shape.exclusive && shape.demands.empty() &&
           instance.sets[eligible].size() == instance.hosts.size();
  }
  [[nodiscard]] Coverage coverage() const { return {slots, shape.nodes}; }

  JobId job;
  std::int32_t slots;
  SetId eligible;
  Shape shape;
};

// The devices of one part, out of those of the whole job. Every part has equally many.
[[nodiscard]] inline std::span<const DeviceUse> devices_of_part(std::span<const DeviceUse> devices, std::size_t parts,
                                                                std::size_t part) {
  return devices.empty() ? devices : devices.subspan(part * (devices.size() / parts), devices.size() / parts);
}

class RoomLayout {
 public:
  explicit RoomLayout(const Instance& instance);

  // The rooms of all hosts, empty, one after another.
  [[nodiscard]] const std::vector<Quantity>& empty_rooms() const { return empty_rooms_; }
  [[nodiscard]] std::size_t width(HostId host) const { return starts_[host + 1] - starts_[host]; }
  [[nodiscard]] std::size_t widest() const { return widest_; }
  [[nodiscard]] Room in(std::vector<Quantity>& rooms, HostId host) const {
    return {rooms.data() + starts_[host], width(host)};
  }
  [[nodiscard]] ConstRoom in(const std::vector<Quantity>& rooms, HostId host) const {
    return {rooms.data() + starts_[host], width(host)};
  }
  [[nodiscard]] std::int32_t slots(HostId host) const { return static_cast<std::int32_t>(empty_rooms_[starts_[host]]); }

  [[nodiscard]] const std::vector<ResourceId>& shared_resources() const { return shared_; }
  [[nodiscard]] bool is_shared(ResourceId resource) const { return place_in_shared_[resource] < shared_.size(); }
  // What is free on each device of a shared resource.
  [[nodiscard]] ConstRoom devices(ConstRoom room, HostId host, ResourceId resource) const {
    const std::uint32_t* columns = &device_columns_[host * (shared_.size() + 1) + place_in_shared_[resource]];
    return room.subspan(columns[0], columns[1] - columns[0]);
  }

  // The most slots of the job that fit, with the resources that go with them. For a job on one host, all or none.
  [[nodiscard]] std::int32_t slots_for(const Request& request, ConstRoom room, HostId host) const {
    if (request.shape.exclusive && room[0] < slots(host)) {
      return 0;
    }
    if (request.shape.nodes != 1) {
      const auto free = static_cast<std::int32_t>(room[0]);
      return resources_ == 0
                 ? std::min(free, request.slots)
                 : slots_that_fit(instance_, request.shape, request.slots, free, room.subspan(1, resources_));
    }
    bool fits = room[0] >= request.slots;
    for (std::size_t resource = 0; resource < resources_; ++resource) {
      fits &= room[1 + resource] >= request.shape.demands[resource];
    }
    return fits ? request.slots : 0;
  }

  // Takes a part out of its host's room (`sign` -1), or puts it back (1).
  void add(Room room, const Request& request, Part part, std::span<const DeviceUse> devices, int sign) const;
  // Leaves what is free in both.
  void keep_common(Room room, ConstRoom other, HostId host) const;
  // Appends the devices of a shared resource for one part that fits: the fullest that hold it, and of those the ones
  // that are fullest in `tie_break`.
  void pick_devices(const Request& request, ResourceId resource, HostId host, ConstRoom room, ConstRoom tie_break,
                    std::vector<DeviceUse>& picked) const;
  // The same for every shared resource.
  void pick_devices(const Request& request, HostId host, ConstRoom room, ConstRoom tie_break,
                    std::vector<DeviceUse>& picked) const;

 private:
  void sum_up_devices(Room room, HostId host) const;

  const Instance& instance_;
  std::size_t resources_;
  std::vector<ResourceId> shared_;
  std::vector<std::size_t> place_in_shared_;
  std::vector<std::size_t> starts_{0};
  std::vector<std::uint32_t> device_columns_;  // for each host, where each shared resource starts, and the width
  std::vector<Quantity> empty_rooms_;
  std::size_t widest_ = 1;
};

// Narrows what a job may take, to keep room for the jobs that hold reservations.
class Restriction {
 public:
  // What the job may take of a host that has `free`. Valid until the next call.
  [[nodiscard]] virtual ConstRoom narrowed(HostId host, ConstRoom free) = 0;

 protected:
  ~Restriction() = default;
};

}  // namespace slotsim::engine
