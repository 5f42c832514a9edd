#include "results/measures/timeline.hpp"

#include <algorithm>

namespace slotsim::results {
namespace {

constexpr std::size_t heat_rows = 32;
constexpr std::size_t points_per_heat_cell = 4;

// Busy and available slots of some hosts, for each interval.
struct Occupancy {
  std::vector<double> busy = std::vector<double>(timeline_points);
  std::vector<double> available = std::vector<double>(timeline_points);

  [[nodiscard]] double utilization(std::size_t first, std::size_t count) const {
    double used = 0;
    double all = 0;
    for (std::size_t point = first; point < first + count; ++point) {
      used += busy[point];
      all += available[point];
    }
    return share_of_level(used, all);
  }
};

std::vector<Occupancy> occupancy_of_rows(const Instance& instance, const Schedule& schedule, Window window,
                                         std::size_t hosts_per_row) {
  const std::size_t rows = (instance.hosts.size() + hosts_per_row - 1) / hosts_per_row;
  std::vector<LevelOverTime> busy(rows, LevelOverTime(window));
  std::vector<LevelOverTime> available = busy;
  for_each_part(instance, schedule, [&](JobId /*job*/, const Placement& run, Part part) {
    busy[part.host / hosts_per_row].add(run.start, run.finish, part.slots);
  });
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    available[host / hosts_per_row].add(window.start, window.end, instance.hosts[host].slots);
  }
  for (const Outage& outage : instance.outages) {
    available[outage.host / hosts_per_row].add(outage.down, outage.up, -instance.hosts[outage.host].slots);
  }
  std::vector<Occupancy> occupancy;
  occupancy.reserve(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    occupancy.push_back({busy[row].means(), available[row].means()});
  }
  return occupancy;
}

void add_concurrent_timeline(const Instance& instance, const Schedule& schedule, Usage& usage) {
  const Window window = window_of(instance);
  const std::size_t hosts_per_row = std::max<std::size_t>((instance.hosts.size() + heat_rows - 1) / heat_rows, 1);
  Occupancy all;
  std::size_t first_host = 0;
  for (const Occupancy& row : occupancy_of_rows(instance, schedule, window, hosts_per_row)) {
    const std::size_t last_host = std::min(first_host + hosts_per_row, instance.hosts.size()) - 1;
    HeatRow& heat = usage.heat_map.emplace_back();
    heat.hosts =
        instance.hosts[first_host].name + (last_host > first_host ? " .. " + instance.hosts[last_host].name : "");
    for (std::size_t point = 0; point < timeline_points; ++point) {
      all.busy[point] += row.busy[point];
      all.available[point] += row.available[point];
      if (point % points_per_heat_cell == 0) {
        heat.times.push_back(end_of_interval(window, point + points_per_heat_cell));
        heat.utilization.push_back(row.utilization(point, points_per_heat_cell));
      }
    }
    first_host = last_host + 1;
  }
  TimelinePoint now;
  for (std::size_t point = 0; point < timeline_points; ++point) {
    now.time = end_of_interval(window, point + 1);
    for (; now.offered < std::ssize(instance.jobs) && instance.jobs[now.offered].arrival <= now.time; ++now.offered) {
      now.placed += schedule.placements[now.offered].outcome == Outcome::completed ? 1 : 0;
    }
    now.utilization = all.utilization(point, 1);
    usage.timeline.push_back(now);
  }
}

void add_horizon_timeline(const Instance& instance, const Schedule& schedule, Usage& usage) {
  const auto slots = static_cast<double>(std::max<std::int64_t>(instance.total_slots(), 1));
  TimelinePoint now;
  std::int64_t used = 0;
  for (const std::size_t prefix : timeline_prefixes(instance.jobs.size())) {
    for (; now.offered < static_cast<std::int64_t>(prefix); ++now.offered) {
      const Outcome outcome = schedule.placements[now.offered].outcome;
      now.placed += outcome == Outcome::completed ? 1 : 0;
      used += outcome == Outcome::rejected ? 0 : instance.jobs[now.offered].slots;
    }
    now.time = instance.jobs[prefix - 1].arrival;
    now.utilization = static_cast<double>(used) / slots;
    usage.timeline.push_back(now);
  }
}

}  // namespace

void add_timeline(const Instance& instance, const Schedule& schedule, Usage& usage) {
  if (instance.rules.capacity == Capacity::horizon) {
    add_horizon_timeline(instance, schedule, usage);
  } else if (!instance.jobs.empty()) {
    add_concurrent_timeline(instance, schedule, usage);
  }
}

}  // namespace slotsim::results
