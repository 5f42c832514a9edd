#include "results/measures/measures.hpp"

#include <algorithm>
#include <vector>

#include "results/measures/attempts.hpp"
#include "results/measures/measure_table.hpp"
#include "results/measures/resource_use.hpp"
#include "results/measures/timeline.hpp"
#include "results/measures/who_waits.hpp"

namespace slotsim::results {
namespace {

double quotient(double part, double whole) { return whole > 0 ? part / whole : 0; }

// The running sums of some jobs: all of them, or a class.
class Tally {
 public:
  void add_job(const Job& job, const Placement& placement, double worth, bool measured) {
    measured_ += measured ? 1 : 0;
    if (placement.outcome == Outcome::rejected) {
      ++sample_.measures.rejected;
      measured_rejected_ += measured ? 1 : 0;
      return;
    }
    const bool completed = placement.outcome == Outcome::completed;
    ++(completed ? sample_.measures.placed : sample_.measures.failed);
    value_ += worth;
    if (!measured) {
      return;
    }
    const double wait = placement.start - job.arrival;
    sample_.waits.add(wait);
    if (completed) {
      constexpr double shortest_counted = 10;  // the usual bound, so that very short jobs do not swamp the mean
      const double run = placement.finish - placement.start;
      ++measured_completed_;
      slowdowns_ += wait > 0 ? std::max(1.0, (wait + run) / std::max(run, shortest_counted)) : 1;
    }
  }

  void add_busy(double busy, Outcome outcome) {
    sample_.busy += busy;
    sample_.busy_completed += outcome == Outcome::completed ? busy : 0;
  }

  void add_energy(double joules) { sample_.measures.energy = sample_.measures.energy.value_or(0) + joules; }

  [[nodiscard]] Measures finish(double available) {
    sample_.available = available;
    Measures& measures = sample_.measures;
    measures.rejection_rate = quotient(static_cast<double>(measured_rejected_), static_cast<double>(measured_));
    measures.measured_jobs = measured_;
    measures.value = static_cast<double>(value_);
    measures.utilization = share_in_use(sample_.busy, available);
    measures.bounded_slowdown = measured_completed_ > 0 ? slowdowns_ / static_cast<double>(measured_completed_) : 1;
    measures.mean_wait = sample_.waits.mean();
    measures.p95_wait = sample_.waits.percentile(95);
    measures.figures = figures_of(sample_);
    return measures;
  }

 private:
  JobSample sample_;
  long double value_ = 0;  // as in value_of
  double slowdowns_ = 0;
  std::int64_t measured_ = 0;
  std::int64_t measured_rejected_ = 0;
  std::int64_t measured_completed_ = 0;
};

std::vector<HostUse> available_capacity(const Instance& instance, Window window) {
  std::vector<HostUse> hosts(instance.hosts.size());
  const double length = instance.rules.capacity == Capacity::horizon ? 1 : window.end - window.start;
  for (HostId host = 0; host < hosts.size(); ++host) {
    hosts[host].available = instance.hosts[host].slots * length;
  }
  for (const Outage& outage : instance.outages) {
    hosts[outage.host].available -= instance.hosts[outage.host].slots * window.overlap(outage.down, outage.up);
  }
  return hosts;
}

// A class bears each host's energy in proportion to its slot-seconds there.
std::vector<double> energy_by_class(const Instance& instance, const Schedule& schedule) {
  const auto held = [](const Placement& run, Part part) { return part.slots * (run.finish - run.start); };
  std::vector<double> held_on_host(instance.hosts.size());
  for_each_part(instance, schedule,
                [&](JobId /*job*/, const Placement& run, Part part) { held_on_host[part.host] += held(run, part); });
  std::vector<double> joules(instance.classes.size());
  for_each_part(instance, schedule, [&](JobId job, const Placement& run, Part part) {
    joules[instance.jobs[job].job_class] +=
        schedule.host_joules[part.host] * quotient(held(run, part), held_on_host[part.host]);
  });
  return joules;
}

// The tallies of all jobs and of each class.
class Tallies {
 public:
  explicit Tallies(const Instance& instance)
      : instance_(instance), classes_(instance.classes.size() > 1 ? instance.classes.size() : 0) {}

  template <typename Add>
  void add(JobId job, Add add_to) {
    add_to(all_);
    if (!classes_.empty()) {
      add_to(classes_[instance_.jobs[job].job_class]);
    }
  }

  void finish(const Schedule& schedule, Usage& usage) && {
    double available = 0;
    for (const HostUse& host : usage.hosts) {
      available += host.available;
    }
    for (HostId host = 0; host < schedule.host_joules.size(); ++host) {
      all_.add_energy(usage.hosts[host].joules = schedule.host_joules[host]);
    }
    usage.total = all_.finish(available);
    const std::vector<double> joules =
        usage.total.energy ? energy_by_class(instance_, schedule) : std::vector<double>();
    for (std::size_t id = 0; id < instance_.classes.size(); ++id) {
      Measures& measures = usage.classes.emplace_back(classes_.empty() ? usage.total : classes_[id].finish(available));
      if (!joules.empty()) {
        measures.energy = measures.figures["energy"] = joules[id];
      }
    }
  }

 private:
  const Instance& instance_;
  Tally all_;
  std::vector<Tally> classes_;  // empty if there is only one
};

}  // namespace

Usage measure(const Instance& instance, const Schedule& schedule, Detail detail) {
  const Window whole = window_of(instance);
  const Window window = measured_window(instance);
  const bool horizon = instance.rules.capacity == Capacity::horizon;
  Usage usage{.hosts = available_capacity(instance, window)};
  Tallies tallies(instance);
  std::vector<double> weights(instance.hosts.size());  // far smaller than the hosts, so it stays in the cache
  std::ranges::transform(instance.hosts, weights.begin(), &Host::weight);
  for (JobId id = 0; id < instance.jobs.size(); ++id) {
    const Job& job = instance.jobs[id];
    const Placement& placement = schedule.placements[id];
    double worth = 0;
    if (placement.outcome == Outcome::completed) {
      const Allocation where = schedule.allocation(id);
      worth = where.parts > 1 ? worth_of(instance, id, schedule.parts_of(where))
                              : weights[placement.host] * instance.size(id);
    }
    tallies.add(id, [&](Tally& tally) { tally.add_job(job, placement, worth, job.arrival >= window.start); });
  }
  for_each_part(instance, schedule, [&](JobId job, const Placement& run, Part part) {
    const double busy = part.slots * (horizon ? 1 : window.overlap(run.start, run.finish));
    tallies.add(job, [&](Tally& tally) { tally.add_busy(busy, run.outcome); });
    usage.hosts[part.host].busy += busy;
    usage.hosts[part.host].placed += run.outcome == Outcome::completed ? 1 : 0;
    usage.makespan = std::max(usage.makespan, run.finish - whole.start);
  });
  std::move(tallies).finish(schedule, usage);
  add_resource_use(instance, schedule, detail, usage);
  if (detail == Detail::everything) {
    add_timeline(instance, schedule, usage);
    if (instance.rules.queue) {
      const std::vector<double> waits = waits_in(instance, schedule);
      usage.waits_by_user = waits_by_user(instance, waits);
      usage.waits_by_size = waits_by_size(instance, waits);
      usage.queue = queue_over_time(instance, waits);
    }
  } else {
    usage.hosts = {};
  }
  return usage;
}

}  // namespace slotsim::results
