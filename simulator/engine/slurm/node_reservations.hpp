// The reservations of one backfill pass. Each takes whole hosts.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/basics.hpp"

namespace slotsim::engine {

class NodeReservations {
 public:
  explicit NodeReservations(std::size_t hosts) : first_starts_(hosts, never), overlaps_(hosts) {}

  void clear();
  void add(double start, double end, std::span<const HostId> sorted_hosts);
  // When the host's first reservation starts.
  [[nodiscard]] double first_start(HostId host) const { return first_starts_[host]; }
  // Whether one of these hosts is reserved at some time in [start, end).
  [[nodiscard]] bool clash(double start, double end, std::span<const HostId> sorted_hosts) const;

  // A window of time that slides forward, and the hosts that have no reservation in it. `add` ends it.
  void open_window(double length);
  void slide_window_to(double start);
  [[nodiscard]] bool is_free_in_window(HostId host) const { return overlaps_[host] == 0; }
  // When a host that `matters` next comes free, after the window's start. Slurm looks no further than the second
  // start or end of any reservation after the window, and `never` is the answer beyond that.
  template <typename Matters>
  [[nodiscard]] double next_release(Matters matters) const {
    for (auto ending = by_end_.begin() + static_cast<std::ptrdiff_t>(left_); ending != by_end_.end(); ++ending) {
      for (std::uint32_t at = ending->first_host; at < ending->first_host + ending->hosts; ++at) {
        if (is_followed_[at] == 0 && matters(hosts_[at])) {
          return ending->end <= window_end_ || ending->end <= limit_of_sight() ? ending->end : never;
        }
      }
      if (ending->end > window_end_ && ending->end > limit_of_sight()) {
        break;
      }
    }
    return never;
  }

 private:
  struct Reservation {
    double start;
    double end;
    std::uint32_t first_host;
    std::uint32_t hosts;
  };

  [[nodiscard]] std::span<const HostId> hosts_of(const Reservation& reservation) const {
    return {hosts_.data() + reservation.first_host, reservation.hosts};
  }
  void close_window();
  void mark_followed(const Reservation& earlier, const Reservation& later);
  [[nodiscard]] double limit_of_sight() const;

  std::vector<HostId> hosts_;
  std::vector<std::uint8_t> is_followed_;  // for each of `hosts_`: its next reservation starts as this one ends
  std::vector<Reservation> by_start_;
  std::vector<Reservation> by_end_;
  std::vector<double> first_starts_;
  std::vector<std::int32_t> overlaps_;  // of each host, with the window
  double length_ = 0;
  double window_end_ = 0;
  std::size_t entered_ = 0;  // of `by_start_`
  std::size_t left_ = 0;     // of `by_end_`
};

}  // namespace slotsim::engine
