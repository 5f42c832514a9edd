#include "engine/placement/resource_pool.hpp"

#include <algorithm>

namespace slotsim::engine {

ResourcePool::ResourcePool(const Instance& instance)
    : instance_(instance),
      hosts_(instance, true, false),
      layout_(instance),
      rooms_(layout_.empty_rooms()),
      free_slots_(instance.total_slots()),
      gainers_(gains_kept) {
  constexpr std::size_t most_hosts_without_index = 32;
  if (instance.hosts.size() > most_hosts_without_index) {
    index_.emplace(instance);
  }
  std::size_t devices = 0;
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    for (ResourceId id = 0; id < instance.resources.size(); ++id) {
      const Resource& resource = instance.resources[id];
      first_devices_.push_back(devices);
      devices += resource.has_devices() && !layout_.is_shared(id) ? instance.capacity(host)[id] / resource.scale : 0;
    }
    if (index_) {
      index_->set(host, room(host));
    }
  }
  device_is_used_.resize(devices);
}

Quantity ResourcePool::free_on_device(HostId host, ResourceId resource, std::uint32_t device) const {
  if (layout_.is_shared(resource)) {
    return layout_.devices(room(host), host, resource)[device];
  }
  // An exclusive job names no devices, and leaves none.
  const bool is_used = room(host)[1 + resource] == 0 || device_is_used_[first_device(host, resource) + device] != 0;
  return is_used ? 0 : instance_.resources[resource].scale;
}

double ResourcePool::pace_of(std::span<const Part> parts) const {
  double pace = never;
  for (const Part& part : parts) {
    pace = std::min(pace, cluster().speed(part.host));
  }
  return pace;
}

void ResourcePool::pick_whole_devices(const Request& request, ResourceId resource, HostId host,
                                      std::vector<DeviceUse>& picked) const {
  const std::uint8_t* is_used = &device_is_used_[first_device(host, resource)];
  Quantity wanted = request.shape.demands[resource] / request.shape.nodes;
  for (std::uint32_t device = 0; wanted > 0; ++device) {
    if (is_used[device] == 0) {
      picked.push_back({host, resource, device});
      wanted -= instance_.resources[resource].scale;
    }
  }
}

void ResourcePool::add(const Request& request, Part part, std::span<const DeviceUse> devices, int sign) {
  const Room free = layout_.in(rooms_, part.host);
  const Quantity slots_before = free[0];
  layout_.add(free, request, part, devices, sign);
  for (const DeviceUse& use : devices) {
    if (!layout_.is_shared(use.resource)) {
      device_is_used_[first_device(part.host, use.resource) + use.device] = sign < 0 ? 1 : 0;
    }
  }
  hosts_.add_load(part.host, static_cast<std::int32_t>(slots_before - free[0]));
  if (is_up(part.host)) {
    free_slots_ += free[0] - slots_before;
    if (index_) {
      index_->set(part.host, free);
    }
  }
}

void ResourcePool::set_access(HostId host, Access access) {
  free_slots_ -= hosts_.room(host);
  hosts_down_ += (is_up(host) ? 1 : 0) - (access == Access::open ? 1 : 0);
  hosts_.set_access(host, access);
  free_slots_ += hosts_.room(host);
  if (is_up(host)) {
    note_gain(host);
  }
  if (index_ && is_up(host)) {
    index_->set(host, room(host));
  } else if (index_) {
    index_->close(host);
  }
}

}  // namespace slotsim::engine
