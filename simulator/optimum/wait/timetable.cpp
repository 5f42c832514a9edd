#include "optimum/wait/timetable.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>

#include "optimum/bounds/timing.hpp"

namespace slotsim::optimum {
namespace {

Reservation reservation_of(const Instance& instance, const Schedule& schedule, const LostAttempt& attempt,
                           const std::vector<bool>& shared) {
  const auto& [job, placement, where] = attempt;
  Reservation reservation{placement.start, placement.finish};
  reservation.is_lost = placement.outcome == Outcome::interrupted;
  if (where.parts == 0) {
    reservation.parts.push_back({placement.host, instance.jobs[job].slots});
  }
  std::ranges::copy(schedule.parts_of(where), std::back_inserter(reservation.parts));
  std::ranges::copy_if(schedule.devices_of(where), std::back_inserter(reservation.devices),
                       [&](const DeviceUse& use) { return shared[use.resource]; });
  return reservation;
}

Placement placement_of(const Instance& instance, JobId job, const Reservation& reservation) {
  const auto is_killed = [&](const Part& part) {
    return !is_within_limit(instance.run_time(job, part.host), instance.time_limit(job));
  };
  Outcome outcome = instance.fails(job) ? Outcome::errored : Outcome::completed;
  outcome = std::ranges::any_of(reservation.parts, is_killed) ? Outcome::timed_out : outcome;
  return {reservation.start, reservation.finish, reservation.parts.front().host,
          reservation.is_lost ? Outcome::interrupted : outcome};
}

// In order of start, each attempt takes the devices that have been free for longest.
void number_devices(const Instance& instance, ResourceId resource, Timetable& timetable) {
  std::vector<std::pair<JobId, Reservation*>> attempts;
  const auto add = [&](JobId job, Reservation& own) {
    if (own.start < never && instance.shape(job).demands[resource] > 0 && !instance.shape(job).exclusive) {
      attempts.emplace_back(job, &own);
    }
  };
  for (JobId job = 0; job < timetable.jobs.size(); ++job) {
    add(job, timetable.jobs[job]);
  }
  for (auto& [job, own] : timetable.earlier) {
    add(job, own);
  }
  std::ranges::stable_sort(attempts, {},
                           [](const auto& own) { return std::pair(own.second->start, own.second->finish); });
  const Quantity device = instance.resources[resource].scale;
  std::vector<std::vector<std::pair<double, std::uint32_t>>> free_from(instance.hosts.size());
  for (const auto& [job, own] : attempts) {
    for (const Part& part : own->parts) {
      auto& devices = free_from[part.host];
      while (std::ssize(devices) < instance.capacity(part.host)[resource] / device) {
        devices.emplace_back(-never, devices.size());
      }
      const auto last = devices.begin() + instance.part_demand(job, resource, part.slots) / device;
      std::ranges::partial_sort(devices, last);
      for (auto taken = devices.begin(); taken != last; ++taken) {
        taken->first = own->finish;
        own->devices.push_back({part.host, resource, taken->second});
      }
    }
  }
}

}  // namespace

std::vector<bool> shared_resources(const Instance& instance) {
  std::vector<bool> shared(instance.resources.size());
  for (ShapeId id = 0; id < instance.shapes.size(); ++id) {
    const Shape shape = instance.shapes[id];
    for (ResourceId resource = 0; resource < shared.size(); ++resource) {
      const Resource& own = instance.resources[resource];
      if (own.has_devices() && shape.demands[resource] / std::max(shape.nodes, 1) % own.scale != 0) {
        shared[resource] = true;
      }
    }
  }
  return shared;
}

double total_wait(const WaitProblem& problem, const Timetable& timetable) {
  double total = 0;
  for (JobId job = 0; job < timetable.jobs.size(); ++job) {
    total += problem.counted[job] ? std::max(timetable.jobs[job].start - problem.instance.jobs[job].arrival, 0.0) : 0;
  }
  return total;
}

std::vector<JobId> jobs_by_start(const Timetable& timetable) {
  std::vector<std::tuple<double, bool, JobId>> starts;
  for (JobId job = 0; job < timetable.jobs.size(); ++job) {
    if (const Reservation& own = timetable.jobs[job]; own.start < never) {
      starts.emplace_back(own.start, own.finish > own.start, job);
    }
  }
  std::ranges::sort(starts);
  std::vector<JobId> jobs(starts.size());
  std::ranges::transform(starts, jobs.begin(), [](const auto& start) { return std::get<JobId>(start); });
  return jobs;
}

Timetable timetable_of(const Instance& instance, const Schedule& schedule) {
  const std::vector<bool> shared = shared_resources(instance);
  Timetable timetable{std::vector<Reservation>(instance.jobs.size())};
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    if (const Placement& placement = schedule.placements[job]; placement.outcome != Outcome::rejected) {
      timetable.jobs[job] = reservation_of(instance, schedule, {job, placement, schedule.allocation(job)}, shared);
    }
  }
  for (const LostAttempt& attempt : schedule.lost_attempts) {
    if (timetable.jobs[attempt.job].is_lost) {
      timetable.earlier.emplace_back(attempt.job, reservation_of(instance, schedule, attempt, shared));
    }
  }
  return timetable;
}

Schedule schedule_of(const Instance& instance, Timetable timetable) {
  const std::vector<bool> shared = shared_resources(instance);
  for (ResourceId resource = 0; resource < shared.size(); ++resource) {
    if (instance.resources[resource].has_devices() && !shared[resource]) {
      number_devices(instance, resource, timetable);
    }
  }
  Schedule schedule{.placements = std::vector<Placement>(instance.jobs.size())};
  schedule.allocations.resize(instance.is_plain() ? 0 : instance.jobs.size());
  const auto allocate = [&](Reservation& own) {
    std::ranges::sort(own.devices, {},
                      [](const DeviceUse& use) { return std::tuple(use.host, use.resource, use.device); });
    return instance.is_plain() ? Allocation{} : schedule.allocate({own.parts.data(), own.parts.size()}, own.devices);
  };
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    if (Reservation& own = timetable.jobs[job]; own.start < never) {
      schedule.placements[job] = placement_of(instance, job, own);
      if (!instance.is_plain()) {
        schedule.allocations[job] = allocate(own);
      }
    }
  }
  for (auto& [job, own] : timetable.earlier) {
    schedule.lost_attempts.push_back({job, placement_of(instance, job, own), allocate(own)});
  }
  return schedule;
}

}  // namespace slotsim::optimum
