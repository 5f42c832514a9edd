#include "engine/slurm/node_reservations.hpp"

#include <algorithm>

#include "model/time.hpp"

namespace slotsim::engine {

void NodeReservations::clear() {
  close_window();
  for (const HostId host : hosts_) {
    first_starts_[host] = never;
  }
  hosts_.clear();
  is_followed_.clear();
  by_start_.clear();
  by_end_.clear();
}

void NodeReservations::add(double start, double end, std::span<const HostId> sorted_hosts) {
  close_window();
  const Reservation added{start, end, static_cast<std::uint32_t>(hosts_.size()),
                          static_cast<std::uint32_t>(sorted_hosts.size())};
  bool meets_another = false;
  for (const HostId host : sorted_hosts) {
    hosts_.push_back(host);
    meets_another = meets_another || first_starts_[host] != never;
    first_starts_[host] = std::min(first_starts_[host], start);
  }
  is_followed_.resize(hosts_.size());
  if (meets_another) {
    for (const Reservation& earlier : std::ranges::equal_range(by_end_, start, {}, &Reservation::end)) {
      mark_followed(earlier, added);
    }
    for (const Reservation& later : std::ranges::equal_range(by_start_, end, {}, &Reservation::start)) {
      mark_followed(added, later);
    }
  }
  by_start_.insert(std::ranges::upper_bound(by_start_, start, {}, &Reservation::start), added);
  by_end_.insert(std::ranges::upper_bound(by_end_, end, {}, &Reservation::end), added);
}

void NodeReservations::mark_followed(const Reservation& earlier, const Reservation& later) {
  for (std::uint32_t at = earlier.first_host; at < earlier.first_host + earlier.hosts; ++at) {
    is_followed_[at] |= std::ranges::binary_search(hosts_of(later), hosts_[at]) ? 1U : 0U;
  }
}

double NodeReservations::limit_of_sight() const {
  const auto first_after = [&](double time) {
    const auto starting = std::ranges::upper_bound(by_start_, time, {}, &Reservation::start);
    const auto ending = std::ranges::upper_bound(by_end_, time, {}, &Reservation::end);
    return std::min(starting == by_start_.end() ? never : starting->start,
                    ending == by_end_.end() ? never : ending->end);
  };
  return first_after(first_after(window_end_));
}

bool NodeReservations::clash(double start, double end, std::span<const HostId> sorted_hosts) const {
  if (std::ranges::all_of(sorted_hosts, [&](HostId host) { return first_starts_[host] >= end; })) {
    return false;
  }
  const auto is_wanted = [&](HostId host) { return std::ranges::binary_search(sorted_hosts, host); };
  for (auto other = by_start_.begin(); other != by_start_.end() && other->start < end; ++other) {
    if (other->end > start && std::ranges::any_of(hosts_of(*other), is_wanted)) {
      return true;
    }
  }
  return false;
}

void NodeReservations::close_window() {
  if (entered_ > 0 && hosts_.size() * 8 > overlaps_.size()) {
    std::ranges::fill(overlaps_, 0);
  } else if (entered_ > 0) {
    std::ranges::for_each(hosts_, [&](HostId host) { overlaps_[host] = 0; });
  }
  entered_ = left_ = 0;
}

void NodeReservations::open_window(double length) {
  close_window();
  length_ = length;
}

// As in Slurm, a reservation that starts just as the window ends is in it.
void NodeReservations::slide_window_to(double start) {
  window_end_ = time_after(start, length_);
  for (; entered_ < by_start_.size() && by_start_[entered_].start <= window_end_; ++entered_) {
    std::ranges::for_each(hosts_of(by_start_[entered_]), [&](HostId host) { ++overlaps_[host]; });
  }
  for (; left_ < by_end_.size() && by_end_[left_].end <= start; ++left_) {
    std::ranges::for_each(hosts_of(by_end_[left_]), [&](HostId host) { --overlaps_[host]; });
  }
}

}  // namespace slotsim::engine
