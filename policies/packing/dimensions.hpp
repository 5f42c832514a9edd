// Slots and resources as one row of dimensions: slots are number 0, and resource r is number r + 1.
// Amounts are whole numbers of the resource's smallest step, so that they subtract and compare exactly.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "policies/recorded_briefing.hpp"
#include "policies/resources.hpp"

namespace slotsim::policies {

using Amounts = std::vector<double>;  // one for each dimension

// What a job, or the part of it on offer, asks of one host.
struct Demand {
  Amounts amounts{};
  bool exclusive = false;
};

// One host, now.
struct Room {
  struct Stock {
    double capacity = 0;
    double free = 0;
    double largest = 0;  // the largest demand that fits; less than `free` where devices are partly used
  };

  std::vector<Stock> stocks{};
  // Of the packed resource: what is free on untouched devices (of an amount, all that is free), and what is left on
  // each partly used device, ascending.
  double whole = 0;
  std::vector<double> remainders{};

  // Every job takes a slot.
  [[nodiscard]] bool is_empty() const { return stocks[0].free == stocks[0].capacity; }
  [[nodiscard]] bool holds(const Amounts& amounts) const {
    for (std::size_t dimension = 0; dimension < stocks.size(); ++dimension) {
      if (stocks[dimension].largest < amounts[dimension]) {
        return false;
      }
    }
    return true;
  }
};

class Dimensions {
 public:
  enum class Packs : bool { nothing, objective };

  // Reads the option `ignore`. Throws InputError if the scenario lacks what the policy needs.
  Dimensions(RecordedBriefing& briefing, Packs packs);

  [[nodiscard]] std::size_t size() const { return resources_.size(); }
  // Those that are not ignored, without the packed one.
  [[nodiscard]] const std::vector<std::size_t>& scored() const { return scored_; }
  [[nodiscard]] std::optional<std::size_t> packed() const { return packed_; }
  // One device of the packed resource, or 0 if that is an amount.
  [[nodiscard]] double device() const { return device_; }
  [[nodiscard]] bool is_share(double packed_amount) const { return packed_amount > 0 && packed_amount < device_; }
  // From the scenario's units.
  [[nodiscard]] double in_steps(std::size_t dimension, double number) const;

  [[nodiscard]] std::vector<Room> empty_rooms(const RecordedBriefing& briefing) const;
  // `resources` may be null where the scenario declares none.
  void read_room(const Cluster& hosts, const Resources* resources, HostId host, Room& room) const;
  void read_demand(const Offer& offer, const Resources* resources, Demand& demand) const;

 private:
  void leave_out(RecordedBriefing& briefing);
  void read_devices(const Resources& resources, HostId host, std::size_t dimension, Room& room) const;

  std::vector<Resource> resources_{{"slots"}};
  std::vector<std::size_t> scored_;
  std::optional<std::size_t> packed_;
  double device_ = 0;
};

}  // namespace slotsim::policies
