#include "optimum/patterns/host_fill.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace slotsim::optimum {

bool HostFiller::suits(const Instance& instance, HostId host) {
  Quantity devices = 0;
  for (ResourceId id = 0; id < instance.resources.size(); ++id) {
    const Resource& resource = instance.resources[id];
    devices += resource.has_devices() ? instance.capacity(host)[id] / resource.scale : 0;
  }
  return devices <= 64;
}

HostFiller::HostFiller(const Instance& instance, const JobKinds& kinds, HostId host)
    : instance_(instance), width_(instance.resources.size() + 1) {
  for (const std::vector<JobId>& jobs : kinds) {
    demands_.push_back(instance.jobs[jobs[0]].slots);
    std::ranges::copy(instance.shape(jobs[0]).demands, std::back_inserter(demands_));
  }
  empty_.room.push_back(instance.hosts[host].slots);
  for (ResourceId id = 0; id < instance.resources.size(); ++id) {
    empty_.room.push_back(instance.capacity(host)[id]);
    if (const Resource& resource = instance.resources[id]; resource.has_devices()) {
      empty_.devices.insert(empty_.devices.end(), empty_.room.back() / resource.scale, resource.scale);
    }
    first_device_.push_back(empty_.devices.size());
  }
}

Seat HostFiller::seat_for(std::uint32_t kind, std::span<const DeviceUse> devices) const {
  Seat seat{.kind = kind};
  for (const DeviceUse& use : devices) {
    seat.devices |= 1ULL << (first_device_[use.resource] + use.device);
  }
  return seat;
}

std::vector<DeviceUse> HostFiller::devices_of(const Seat& seat, HostId host) const {
  std::vector<DeviceUse> devices;
  for (ResourceId id = 0; id + 1 < width_; ++id) {
    for (std::uint32_t device = first_device_[id]; device < first_device_[id + 1]; ++device) {
      if ((seat.devices >> device & 1U) != 0) {
        devices.push_back({host, id, device - first_device_[id]});
      }
    }
  }
  return devices;
}

inline bool HostFiller::fits(std::uint32_t kind) const {
  const Quantity* demands = demands_of(kind);
  Quantity signs = left_[kind] - 1;
  for (std::size_t index = 0; index < width_; ++index) {
    signs |= now_.room[index] - demands[index];
  }
  return signs >= 0;
}

void HostFiller::set_market(std::vector<double> profits, std::span<const std::int64_t> supply) {
  profits_ = std::move(profits);
  left_.assign(supply.begin(), supply.end());
  now_ = empty_;
  by_profit_.clear();
  for (std::uint32_t kind = 0; kind < profits_.size(); ++kind) {
    if (profits_[kind] > 0 && fits(kind)) {
      by_profit_.push_back(kind);
    }
  }
  std::ranges::stable_sort(by_profit_, {}, [&](std::uint32_t kind) { return -profits_[kind]; });
  work_ += 10 * static_cast<double>(profits_.size());
}

// The fullest devices that have room.
std::uint64_t HostFiller::choose_devices(std::uint32_t kind) const {
  std::uint64_t chosen = 0;
  for (ResourceId id = 0; id + 1 < width_; ++id) {
    const Quantity whole = instance_.resources[id].scale;
    const auto first = now_.devices.begin() + first_device_[id];
    const auto end = now_.devices.begin() + first_device_[id + 1];
    Quantity wanted = first == end ? 0 : demands_of(kind)[id + 1];
    if (wanted > 0 && wanted < whole) {
      // Too little wraps round to a very large number.
      const auto left_over = [&](Quantity free) { return static_cast<std::uint64_t>(free - wanted); };
      chosen |= 1ULL << (std::ranges::min_element(first, end, {}, left_over) - now_.devices.begin());
    }
    for (auto device = first; wanted >= whole; ++device) {
      if (*device == whole) {
        chosen |= 1ULL << (device - now_.devices.begin());
        wanted -= whole;
      }
    }
  }
  return chosen;
}

void HostFiller::change(const Seat& seat, int sign) {
  const Quantity* demands = demands_of(seat.kind);
  now_.profit -= sign * profits_[seat.kind];
  left_[seat.kind] += sign;
  now_.room[0] += sign * demands[0];
  for (ResourceId id = 0; id + 1 < width_; ++id) {
    if (first_device_[id] == first_device_[id + 1]) {
      now_.room[id + 1] += sign * demands[id + 1];
      continue;
    }
    const Quantity whole = instance_.resources[id].scale;
    const Quantity each = sign * std::min(demands[id + 1], whole);
    Quantity unused = 0;
    Quantity largest = 0;
    for (std::uint32_t device = first_device_[id]; device < first_device_[id + 1]; ++device) {
      const Quantity free = now_.devices[device] += each * static_cast<Quantity>(seat.devices >> device & 1U);
      unused += free == whole ? whole : 0;
      largest = std::max(largest, free);
    }
    now_.room[id + 1] = std::max(unused, largest);
  }
  work_ += 10;
}

void HostFiller::add(const Seat& seat) {
  now_.seats.push_back(seat);
  change(seat, -1);
}

void HostFiller::remove(std::size_t index) {
  change(now_.seats[index], 1);
  now_.seats[index] = now_.seats.back();
  now_.seats.pop_back();
}

// Up to two jobs are drawn, and the rest are the most profitable that fit.
void HostFiller::refill(Random& random) {
  fitting_ = by_profit_;
  for (auto draws = static_cast<int>(random() % 3);; --draws) {
    work_ += static_cast<double>(fitting_.size());
    std::size_t count = 0;
    for (const std::uint32_t kind : fitting_) {
      fitting_[count] = kind;
      count += fits(kind) ? 1 : 0;
    }
    if (count == 0) {
      return;
    }
    fitting_.resize(count);
    const std::uint32_t kind = fitting_[draws > 0 ? random() % count : 0];
    add({kind, choose_devices(kind)});
  }
}

double HostFiller::improve(Fill& fill, int tries, Random& random) {
  now_ = empty_;
  for (const Seat& seat : fill) {
    if (left_[seat.kind] > 0 && profits_[seat.kind] >= 0) {
      add(seat);
    }
  }
  const auto count_in = [&](const Load& load, int sign) {
    for (const Seat& seat : load.seats) {
      left_[seat.kind] += sign;
    }
  };
  kept_ = now_;
  for (int attempt = 0; attempt < tries; ++attempt) {
    for (std::size_t out = 1 + random() % 3; out > 0 && !now_.seats.empty(); --out) {
      remove(random() % now_.seats.size());
    }
    refill(random);
    work_ += static_cast<double>(now_.seats.size());
    if (now_.profit >= kept_.profit * (1 - 1e-12)) {
      kept_ = now_;
    } else {
      count_in(now_, 1);
      now_ = kept_;
      count_in(now_, -1);
    }
  }
  count_in(now_, 1);
  fill = now_.seats;
  return now_.profit;
}

}  // namespace slotsim::optimum
