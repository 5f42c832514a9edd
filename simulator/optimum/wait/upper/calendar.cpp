#include "optimum/wait/upper/calendar.hpp"

#include <algorithm>
#include <functional>
#include <tuple>

#include "model/fit.hpp"

namespace slotsim::optimum {

Calendar::Calendar(const Instance& instance, const Timetable& timetable)
    : instance_(instance), needed_(instance.resources.size()), free_(instance.resources.size()) {
  const std::vector<bool> shared = shared_resources(instance);
  for (ResourceId resource = 0; resource < shared.size(); ++resource) {
    if (shared[resource]) {
      shared_.push_back(resource);
    }
  }
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    hosts_.emplace_back(Need{instance.hosts[host].slots, instance.capacity(host)});
    for (ResourceId resource = 0; resource < shared.size(); ++resource) {
      first_device_.push_back(devices_.size());
      if (shared[resource]) {
        devices_.insert(devices_.end(), devices_on(host, resource),
                        FreeProfile({0, {&instance.resources[resource].scale, 1}}));
      }
    }
  }
  // Every job needs a slot.
  for (const Outage& outage : instance.outages) {
    if (outage.up > outage.down) {
      hosts_[outage.host].take({{outage.down, 0}, {outage.up, 0}}, {instance.hosts[outage.host].slots, needed_});
    }
  }
  for (const JobId job : jobs_by_start(timetable)) {
    reserve(job, timetable.jobs[job]);
  }
  for (const auto& [job, attempt] : timetable.earlier) {
    reserve(job, attempt);
  }
  work_ = 0;
}

// Valid until the next call.
Need Calendar::need_of(JobId job, Part part) {
  if (instance_.jobs[job].shape == 0 && needed_.empty()) {
    return {part.slots};
  }
  for (ResourceId resource = 0; resource < needed_.size(); ++resource) {
    needed_[resource] = instance_.part_demand(job, resource, part.slots);
  }
  const std::int32_t kept = instance_.shape(job).exclusive ? instance_.hosts[part.host].slots : 0;
  return {std::max(part.slots, kept), needed_};
}

FreeProfile& Calendar::profile_of(const DeviceUse& use) {
  return devices_[first_device_[use.host * needed_.size() + use.resource] + use.device];
}

Quantity Calendar::share_of_device(JobId job, ResourceId resource) const {
  return std::min(instance_.part_demand(job, resource, 1), instance_.resources[resource].scale);
}

// On each of its hosts. An exclusive job has them all, and lists none.
std::int64_t Calendar::devices_needed(JobId job, ResourceId resource) const {
  const Quantity device = instance_.resources[resource].scale;
  return instance_.shape(job).exclusive ? 0 : (instance_.part_demand(job, resource, 1) + device - 1) / device;
}

std::uint32_t Calendar::devices_on(HostId host, ResourceId resource) const {
  return static_cast<std::uint32_t>(instance_.capacity(host)[resource] / instance_.resources[resource].scale);
}

void Calendar::change(JobId job, const Reservation& reservation, bool takes) {
  const Hold hold = waiting_hold(job, reservation.start, reservation.finish);
  const auto apply = [&](FreeProfile& profile, Need need) {
    takes ? profile.take(hold, need) : profile.give_back(hold, need);
    work_ += profile.take_work();
  };
  for (const Part& part : reservation.parts) {
    apply(hosts_[part.host], need_of(job, part));
  }
  for (const DeviceUse& use : reservation.devices) {
    const Quantity share = share_of_device(job, use.resource);
    apply(profile_of(use), {0, {&share, 1}});
  }
}

double Calendar::earliest(const FreeProfile& profile, JobId job, Need need, double length, double from, double latest) {
  const double start = profile.earliest(job, need, length, from, latest);
  work_ += profile.take_work();
  return start;
}

// `from` if the host has enough devices then, and otherwise a time before which it has not.
double Calendar::earliest_devices(JobId job, HostId host, double length, double from, double latest) {
  for (const ResourceId resource : shared_) {
    const std::int64_t needed = devices_needed(job, resource);
    const Quantity share = share_of_device(job, resource);
    std::int64_t free = 0;
    times_.clear();
    for (std::uint32_t device = 0; device < devices_on(host, resource) && free < needed; ++device) {
      times_.push_back(earliest(profile_of({host, resource, device}), job, {0, {&share, 1}}, length, from, latest));
      free += times_.back() == from ? 1 : 0;
    }
    if (std::ssize(times_) < needed) {
      return never;
    }
    if (free < needed) {
      std::ranges::nth_element(times_, times_.begin() + needed - 1);
      return times_[needed - 1];
    }
  }
  return from;
}

double Calendar::earliest_on(JobId job, Part part, double length, double from, double latest) {
  const Need need = need_of(job, part);
  while (from < never) {
    const double start = earliest(hosts_[part.host], job, need, length, from, latest);
    from = start == never ? never : earliest_devices(job, part.host, length, start, latest);
    if (from == start) {
      break;
    }
  }
  return from;
}

bool Calendar::find_one_host(JobId job, const Request& request, Reservation& found) {
  constexpr std::size_t enough_choice = 12;
  const std::span hosts = hosts_of(job, request);
  const std::int32_t slots = instance_.jobs[job].slots;
  // The time that counts, the finish, and the slots that are left over.
  std::tuple<double, double, std::int32_t> best{never, never, 0};
  std::size_t open = 0;
  const std::size_t first = hosts.size() > enough_choice ? random_() % hosts.size() : 0;
  for (std::size_t seen = 0; seen < hosts.size() && open < enough_choice; ++seen, ++work_) {
    const HostId host = hosts[first + seen - (first + seen < hosts.size() ? 0 : hosts.size())];
    if (instance_.hosts[host].slots < slots) {
      continue;
    }
    const double length = holding_time(instance_, job, instance_.hosts[host].speed);
    const double latest = std::min(request.latest, std::get<0>(best));
    const double start = earliest_on(job, {host, slots}, length, request.from, latest);
    if (start == never) {
      continue;
    }
    open += start == request.from ? 1 : 0;
    const double finish = time_after(start, length);
    const std::int32_t free = hosts.size() > 1 ? hosts_[host].least(waiting_hold(job, start, finish), free_).slots : 0;
    if (const std::tuple own{request.ends_soonest ? finish : start, finish, free}; own < best) {
      best = own;
      found.start = start;
      found.finish = finish;
      found.parts.assign(1, {host, slots});
    }
  }
  return std::get<0>(best) < never;
}

Calendar::HostRoom Calendar::room_on(JobId job, HostId host, double length, double start) {
  const auto [free_slots, grows_at] = hosts_[host].least(waiting_hold(job, start, time_after(start, length)), free_);
  work_ += hosts_[host].take_work();
  const bool is_short = free_slots <= 0 || std::ranges::any_of(free_, [](Quantity free) { return free < 0; });
  if (is_short || (instance_.shape(job).exclusive && free_slots < instance_.hosts[host].slots)) {
    return {host, 0, grows_at};
  }
  const std::int32_t slots = slots_that_fit(instance_, job, free_slots, free_);
  if (slots < smallest_part(instance_, job)) {
    return {host, 0, grows_at};
  }
  const double devices_from = earliest_devices(job, host, length, start, never);
  return devices_from > start ? HostRoom{host, 0, devices_from} : HostRoom{host, slots, grows_at};
}

// The first start at which the hosts are enough together, which leaves them in `rooms_`; else `never`. As the start
// moves on, a host's room is taken to stay until it may grow, and all are looked at anew once that seems enough.
double Calendar::find_rooms(JobId job, double length, const Request& request) {
  constexpr int surplus = 2;  // so much more than is needed leaves enough choice
  const std::span hosts = hosts_of(job, request);
  const std::int32_t slots = instance_.jobs[job].slots;
  const std::int32_t nodes = instance_.shape(job).nodes;
  const std::size_t first = hosts.empty() ? 0 : random_() % hosts.size();
  for (double start = request.from;;) {
    Coverage coverage(slots, nodes);
    rooms_.clear();
    for (std::size_t open = 0, needed = 0;
         rooms_.size() < hosts.size() && (needed == 0 || open < surplus * needed + 8);) {
      rooms_.push_back(room_on(job, hosts[(first + rooms_.size()) % hosts.size()], length, start));
      coverage.add(rooms_.back().slots);
      open += rooms_.back().slots > 0 ? 1 : 0;
      needed = needed == 0 && coverage.is_enough() ? open : needed;
    }
    if (coverage.is_enough()) {
      return start;
    }
    std::ranges::make_heap(rooms_, std::greater<>(), &HostRoom::grows_at);
    while (!coverage.is_enough()) {
      start = rooms_.empty() ? never : rooms_.front().grows_at;
      if (start == never || start > request.latest) {
        return never;
      }
      std::ranges::pop_heap(rooms_, std::greater<>(), &HostRoom::grows_at);
      coverage.add(rooms_.back().slots, -1);
      rooms_.back() = room_on(job, rooms_.back().host, length, start);
      coverage.add(rooms_.back().slots);
      std::ranges::push_heap(rooms_, std::greater<>(), &HostRoom::grows_at);
    }
  }
}

bool Calendar::find_hosts(JobId job, const Request& request, Reservation& found) {
  const auto speed_of = [&](HostId host) { return instance_.hosts[host].speed; };
  double slowest = never;
  for (const HostId host : hosts_of(job, request)) {
    slowest = instance_.hosts[host].slots > 0 ? std::min(slowest, speed_of(host)) : slowest;
  }
  work_ += std::ssize(hosts_of(job, request)) / 4;
  // A run that outlasts its limit by a rounding error is longer than one that is killed at it.
  const double longest = holding_time(instance_, job, slowest);
  found.start = find_rooms(job, longest == instance_.time_limit(job) ? longest * (1 + time_error) : longest, request);
  if (found.start == never) {
    return false;
  }
  const std::int32_t nodes = instance_.shape(job).nodes;
  std::erase_if(rooms_, [](const HostRoom& room) { return room.slots == 0; });
  std::ranges::sort(rooms_, {}, [&](const HostRoom& room) {
    return std::tuple(-speed_of(room.host), nodes == any_nodes ? -room.slots : room.slots, room.host);
  });
  found.parts.clear();
  slowest = never;
  for (std::int32_t left = instance_.jobs[job].slots; left > 0;) {
    const std::int32_t least =
        nodes == any_nodes ? 1 : slots_of_part(instance_.jobs[job].slots, nodes, std::ssize(found.parts));
    const auto from = nodes == any_nodes ? rooms_.begin() + std::ssize(found.parts) : rooms_.begin();
    HostRoom& room = *std::find_if(from, rooms_.end(), [&](const HostRoom& own) { return own.slots >= least; });
    found.parts.push_back({room.host, nodes == any_nodes ? std::min(left, room.slots) : least});
    left -= found.parts.back().slots;
    slowest = std::min(slowest, speed_of(room.host));
    room.slots = 0;
  }
  found.finish = time_after(found.start, holding_time(instance_, job, slowest));
  return true;
}

// The fullest that hold it.
void Calendar::choose_devices(JobId job, Reservation& found) {
  const Hold hold = waiting_hold(job, found.start, found.finish);
  std::vector<std::pair<Quantity, std::uint32_t>> open;
  for (const Part& part : found.parts) {
    for (const ResourceId resource : shared_) {
      const std::int64_t needed = devices_needed(job, resource);
      open.clear();
      for (std::uint32_t device = 0; needed > 0 && device < devices_on(part.host, resource); ++device) {
        Quantity free = 0;
        static_cast<void>(profile_of({part.host, resource, device}).least(hold, {&free, 1}));
        if (free >= share_of_device(job, resource)) {
          open.emplace_back(free, device);
        }
      }
      std::ranges::partial_sort(open, open.begin() + needed);
      for (std::int64_t index = 0; index < needed; ++index) {
        found.devices.push_back({part.host, resource, open[index].second});
      }
    }
  }
}

bool Calendar::find(JobId job, const Request& request, Reservation& found) {
  if (request.from > request.latest ||
      !(instance_.shape(job).nodes == 1 ? find_one_host(job, request, found) : find_hosts(job, request, found))) {
    return false;
  }
  found.devices.clear();
  found.is_lost = false;
  if (!shared_.empty()) {
    choose_devices(job, found);
  }
  return true;
}

}  // namespace slotsim::optimum
