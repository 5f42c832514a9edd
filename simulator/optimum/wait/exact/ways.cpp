#include "optimum/wait/exact/ways.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <tuple>
#include <utility>

#include "model/fit.hpp"
#include "optimum/bounds/timing.hpp"

namespace slotsim::optimum {
namespace {

class WayLister {
 public:
  explicit WayLister(const Instance& instance) : instance_(instance), shared_(shared_resources(instance)) {}

  void add_job(JobId job) { add_parts({.job = job}, instance_.eligible_hosts(job), instance_.jobs[job].slots); }

  [[nodiscard]] bool is_full() const {
    constexpr std::size_t most_ways = 3000;
    constexpr std::int64_t most_steps = 30'000;
    return result_.ways.size() > most_ways || steps_ > most_steps;
  }
  [[nodiscard]] Ways result() && { return std::move(result_); }

 private:
  static constexpr std::uint32_t none = no_host;

  void take(Way& way, const DeviceUse& stock, Quantity capacity, Quantity amount) {
    const auto [entry, is_new] = stocks_.try_emplace({stock.host, stock.resource, stock.device}, stocks_.size());
    if (is_new) {
      result_.stocks.push_back(capacity);
    }
    way.takes.push_back({entry->second, amount});
  }

  // Puts the slots that are left on some of these hosts.
  void add_parts(const Way& way, std::span<const HostId> hosts, std::int32_t left) {
    const std::int32_t nodes = instance_.shape(way.job).nodes;
    const bool has_all_hosts = nodes == any_nodes ? left == 0 : std::ssize(way.where.parts) == nodes;
    if (has_all_hosts && left == 0) {
      add_devices(way, 0, 0, 0, 0);
    }
    for (std::size_t index = 0; index < hosts.size() && !has_all_hosts && !is_full(); ++index, ++steps_) {
      const HostId host = hosts[index];
      const std::int32_t fit =
          slots_that_fit(instance_, way.job, instance_.hosts[host].slots, instance_.capacity(host));
      const std::int32_t most = std::min({fit, left, largest_part(instance_, way.job)});
      for (std::int32_t slots = most; slots >= smallest_part(instance_, way.job) && !is_full(); --slots, ++steps_) {
        add_parts(with_part(way, {host, slots}), hosts.subspan(index + 1), left - slots);
      }
    }
  }

  Way with_part(Way way, Part part) {
    const Host& host = instance_.hosts[part.host];
    way.where.parts.push_back(part);
    way.length = std::max(way.length, holding_time(instance_, way.job, host.speed));
    take(way, {part.host, none, none}, host.slots, instance_.shape(way.job).exclusive ? host.slots : part.slots);
    for (ResourceId resource = 0; resource < shared_.size(); ++resource) {
      if (const Quantity demand = instance_.part_demand(way.job, resource, part.slots); demand > 0) {
        take(way, {part.host, resource, none}, instance_.capacity(part.host)[resource], demand);
      }
    }
    return way;
  }

  // The part has `taken` devices of the resource so far, all before `first`.
  void add_devices(const Way& way, std::size_t part, ResourceId resource, std::uint32_t first, Quantity taken) {
    if (part == way.where.parts.size() || instance_.shape(way.job).exclusive) {
      result_.ways.push_back(way);
      return;
    }
    if (resource == shared_.size()) {
      add_devices(way, part + 1, 0, 0, 0);
      return;
    }
    const Quantity whole = instance_.resources[resource].scale;
    const Quantity demand = shared_[resource] ? instance_.part_demand(way.job, resource, 1) : 0;
    if (taken * whole >= demand) {
      add_devices(way, part, resource + 1, 0, 0);
      return;
    }
    const HostId host = way.where.parts[part].host;
    const Quantity last = instance_.capacity(host)[resource] / whole - ((demand + whole - 1) / whole - taken);
    for (std::uint32_t device = first; device <= last && !is_full(); ++device, ++steps_) {
      steps_ += std::ssize(way.where.devices);
      Way longer = way;
      longer.where.devices.push_back({host, resource, device});
      take(longer, longer.where.devices.back(), whole, std::min(demand, whole));
      add_devices(longer, part, resource, device + 1, taken + 1);
    }
  }

  const Instance& instance_;
  std::vector<bool> shared_;
  std::map<std::tuple<HostId, ResourceId, std::uint32_t>, std::uint32_t> stocks_;
  Ways result_;
  std::int64_t steps_ = 0;
};

}  // namespace

std::optional<Ways> all_ways(const WaitProblem& problem) {
  constexpr std::size_t most_hosts = 64;
  const Instance& instance = problem.instance;
  if (instance.hosts.size() > most_hosts) {
    return std::nullopt;
  }
  WayLister lister(instance);
  for (JobId job = 0; job < instance.jobs.size() && !lister.is_full(); ++job) {
    if (problem.counted[job]) {
      lister.add_job(job);
    }
  }
  return lister.is_full() ? std::nullopt : std::optional(std::move(lister).result());
}

}  // namespace slotsim::optimum
