// A schedule in a form that can be changed one job at a time.
#pragma once

#include <boost/container/small_vector.hpp>
#include <utility>
#include <vector>

#include "model/schedule.hpp"

namespace slotsim::optimum {

// Which jobs a schedule must start, and whose waits add up.
struct WaitProblem {
  const Instance& instance;
  std::vector<bool> started{};
  std::vector<bool> counted{};  // some of those
  bool drops_retries = false;   // an interrupted job may be given up although it has a retry left
};

// Where and when a job runs.
struct Reservation {     // NOLINT(bugprone-exception-escape): moving a small_vector never allocates
  double start = never;  // `never`: it has none
  double finish = never;
  boost::container::small_vector<Part, 1> parts{};
  std::vector<DeviceUse> devices{};  // only of the resources that some job takes a share of
  bool is_lost = false;              // an outage ends it
};

struct Timetable {
  std::vector<Reservation> jobs{};
  // The attempts that came before, of the jobs that are lost in the end. The other jobs do without theirs.
  std::vector<std::pair<JobId, Reservation>> earlier{};
};

// How long a job holds a host of this speed: to its end, or to its time limit.
[[nodiscard]] inline double holding_time(const Instance& instance, JobId job, double speed) {
  const double run = instance.jobs[job].duration / speed;
  return is_within_limit(run, instance.time_limit(job)) ? run : instance.time_limit(job);
}

// For each resource: whether it has devices, and some job takes a share of one. Other devices are interchangeable, so
// a timetable only counts them.
[[nodiscard]] std::vector<bool> shared_resources(const Instance& instance);

[[nodiscard]] double total_wait(const WaitProblem& problem, const Timetable& timetable);
// The jobs that start, by their starts. Within an instant those of no length come first.
[[nodiscard]] std::vector<JobId> jobs_by_start(const Timetable& timetable);

[[nodiscard]] Timetable timetable_of(const Instance& instance, const Schedule& schedule);
// Gives the devices their numbers.
[[nodiscard]] Schedule schedule_of(const Instance& instance, Timetable timetable);

}  // namespace slotsim::optimum
