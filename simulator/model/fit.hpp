// Whether a job would fit on its eligible hosts if they were all empty, and what it lacks if not.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include <functional>
#include "model/instance.hpp"

namespace slotsim {

// Whether a job would fit if it needed only its slots and the resources whose bits are set.
using FitsWith = std::function<bool(std::uint64_t resources)>;
inline constexpr std::uint64_t all_resources = ~std::uint64_t{0};

// For a job that does not fit: "slots", or the fewest resources that it cannot have together, as in "memory and gpu".
[[nodiscard]] std::string what_is_short(const Instance& instance, const FitsWith& fits_with);

class EmptyFit {
 public:
  explicit EmptyFit(const Instance& instance);

  [[nodiscard]] bool fits(JobId job) { return fits_with(job, all_resources); }
  // For a job that does not fit and has eligible hosts: "hosts", or `what_is_short`.
  [[nodiscard]] std::string lack(JobId job);
  // The host is gone for good.
  void remove(HostId host);
  [[nodiscard]] bool has_lost_hosts() const { return has_lost_hosts_; }

 private:
  // Hosts of one set that have the same slots and capacities.
  struct Lot {
    HostId example;
    std::int64_t hosts;
  };

  [[nodiscard]] const std::vector<Lot>& lots_of(SetId set);
  [[nodiscard]] bool fits_with(JobId job, std::uint64_t resources);

  const Instance& instance_;
  std::vector<HostId> first_alike_;  // no_host for a host that is gone
  std::unordered_map<SetId, std::vector<Lot>> wide_sets_;
  std::vector<Lot> narrow_set_;
  bool has_lost_hosts_ = false;
};

// The most slots of a job that one host could take, given what is `free` there of each resource. A job's devices are
// divided by its nodes, not its slots, so too few of those give 0. Devices count as one amount here.
[[nodiscard]] std::int32_t slots_that_fit(const Instance& instance, const Shape& shape, std::int32_t slots,
                                          std::int32_t free_slots, std::span<const Quantity> free,
                                          std::uint64_t resources = all_resources);
[[nodiscard]] inline std::int32_t slots_that_fit(const Instance& instance, JobId job, std::int32_t free_slots,
                                                 std::span<const Quantity> free,
                                                 std::uint64_t resources = all_resources) {
  return slots_that_fit(instance, instance.shape(job), instance.jobs[job].slots, free_slots, free, resources);
}

// Adds up hosts, to tell when they are enough for a job.
class Coverage {
 public:
  Coverage(std::int32_t slots, std::int32_t nodes)
      : nodes_(nodes),
        small_(nodes == any_nodes ? 1 : slots / nodes),
        missing_(nodes == any_nodes ? slots : nodes),
        missing_large_(nodes == any_nodes ? 0 : slots % nodes) {}

  // So many hosts that can each take `slots` of the job's slots; a negative count takes them out again.
  void add(std::int32_t slots, std::int64_t hosts = 1) {
    if (nodes_ == any_nodes) {
      missing_ -= slots * hosts;
    } else if (slots >= small_) {
      missing_ -= hosts;
      missing_large_ -= slots > small_ ? hosts : 0;
    }
  }
  [[nodiscard]] bool is_enough() const { return missing_ <= 0 && missing_large_ <= 0; }

 private:
  std::int32_t nodes_;
  std::int32_t small_;          // the slots of the smaller parts
  std::int64_t missing_;        // slots under `nodes: any`, and otherwise hosts
  std::int64_t missing_large_;  // hosts for the parts that take the remainder
};

}  // namespace slotsim
