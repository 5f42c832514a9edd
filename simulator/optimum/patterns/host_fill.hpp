// What one host holds under horizon, by kind of job, and a search for the most profitable such fill.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/random.hpp"
#include "model/schedule.hpp"
#include "optimum/patterns/kinds.hpp"

namespace slotsim::optimum {

// A job on the host. Its devices are bits, counted through all the host's resources.
struct Seat {
  std::uint32_t kind = 0;
  std::uint64_t devices = 0;
};
using Fill = std::vector<Seat>;

// For jobs that take one host, and share it.
class HostFiller {
 public:
  // False if the host has more devices than a seat has bits.
  [[nodiscard]] static bool suits(const Instance& instance, HostId host);

  HostFiller(const Instance& instance, const JobKinds& kinds, HostId host);

  [[nodiscard]] Seat seat_for(std::uint32_t kind, std::span<const DeviceUse> devices) const;
  // On any host like this one.
  [[nodiscard]] std::vector<DeviceUse> devices_of(const Seat& seat, HostId host) const;

  // By kind: what a job earns here, and how many there are. Kinds that the host cannot take must earn nothing.
  void set_market(std::vector<double> profits, std::span<const std::int64_t> supply);
  // Takes a few jobs out and others in, `tries` times over. Returns the profit. Keeps within the supply.
  double improve(Fill& fill, int tries, Random& random);
  // Grows with the time taken so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  struct Load {
    Fill seats{};
    std::vector<Quantity> room{};  // the most that one job could take: of the slots, then of each resource
    std::vector<Quantity> devices{};
    double profit = 0;
  };

  [[nodiscard]] const Quantity* demands_of(std::uint32_t kind) const { return &demands_[kind * width_]; }
  [[nodiscard]] bool fits(std::uint32_t kind) const;
  [[nodiscard]] std::uint64_t choose_devices(std::uint32_t kind) const;
  void change(const Seat& seat, int sign);
  void add(const Seat& seat);
  void remove(std::size_t index);
  void refill(Random& random);

  const Instance& instance_;
  std::size_t width_;
  std::vector<Quantity> demands_;               // by kind, then like `room`
  std::vector<std::uint32_t> first_device_{0};  // by resource
  Load empty_;
  Load now_;
  Load kept_;
  std::vector<double> profits_;
  std::vector<std::int64_t> left_;        // by kind, beside those in `now_`
  std::vector<std::uint32_t> by_profit_;  // the kinds that earn something, the most first
  std::vector<std::uint32_t> fitting_;
  double work_ = 0;
};

}  // namespace slotsim::optimum
