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
  void add(double start, double end, std::span<const HostId> hosts);
  // When the host's first reservation starts.
  [[nodiscard]] double first_start(HostId host) const { return first_starts_[host]; }
  // Whether one of these hosts is reserved at some time in [start, end).
  [[nodiscard]] bool clash(double start, double end, std::span<const HostId> sorted_hosts) const;

  // A window of time that slides forward, and the hosts that have no reservation in it. `add` ends it.
  void open_window(double length);
  void slide_window_to(double start);
  [[nodiscard]] bool is_free_in_window(HostId host) const { return overlaps_[host] == 0; }
  // The first end of a reservation after the window's start, on a host that `matters`.
  template <typename Matters>
  [[nodiscard]] double next_end(Matters matters) const {
    for (std::size_t at = left_; at < by_end_.size(); ++at) {
      for (const HostId host : hosts_of(by_end_[at])) {
        if (matters(host)) {
          return by_end_[at].end;
        }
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

  std::vector<HostId> hosts_;
  std::vector<Reservation> by_start_;
  std::vector<Reservation> by_end_;
  std::vector<double> first_starts_;
  std::vector<std::int32_t> overlaps_;  // of each host, with the window
  double length_ = 0;
  std::size_t entered_ = 0;  // of `by_start_`
  std::size_t left_ = 0;     // of `by_end_`
};

}  // namespace slotsim::engine
