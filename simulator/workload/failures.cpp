#include "workload/failures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>

#include "model/limits.hpp"
#include "model/random.hpp"
#include "workload/host_index.hpp"

namespace slotsim::workload {
namespace {

std::vector<HostId> known_hosts(HostIndex& index, const std::vector<std::string>& names, const Place& place) {
  std::vector<HostId> hosts = index.named(names);
  if (const std::vector<std::string> unknown = index.warnings(); !unknown.empty()) {
    throw InputError(place, unknown.front());
  }
  return hosts;
}

void check_outage_count(double outages, const Place& place) {
  if (outages > limits::outages) {
    throw InputError(place,
                     fmt::format("this makes about {:.0f} outages, past the limit of {}", outages, limits::outages));
  }
}

void draw_outages(const RandomOutages& law, const std::vector<HostId>& hosts, std::uint64_t seed,
                  const Instance& instance, std::vector<Outage>& outages) {
  const double until = failure_horizon(instance);
  check_outage_count(static_cast<double>(hosts.size()) * until / (law.mean_time_to_failure + law.mean_time_to_repair),
                     law.place);
  boost::random::exponential_distribution<double> unit;
  for (const HostId host : hosts) {
    // A stream for each name keeps a host's outages when other hosts come or go.
    Random random(stream_seed(stream_seed(seed, "outages"), instance.hosts[host].name));
    double down = law.mean_time_to_failure * unit(random);
    while (down < until) {
      outages.push_back({host, down, down + law.mean_time_to_repair * unit(random)});
      down = outages.back().up + law.mean_time_to_failure * unit(random);
    }
  }
}

}  // namespace

Failures on_trace_clock(Failures failures, TraceClock clock) {
  for (ListedOutage& outage : failures.listed) {
    if (outage.is_dated && clock.origin == 0) {
      throw InputError(outage.place, "this outage has a date, and the jobs have none; give a time such as 36h");
    }
    for (double* time : {&outage.down, &outage.up}) {
      if (is_epoch_time(*time, clock.origin)) {
        *time = std::max(*time - clock.origin, 0.0) / clock.rate_factor;
      }
    }
  }
  std::erase_if(failures.listed, [](const ListedOutage& outage) { return outage.up <= outage.down; });
  return failures;
}

double failure_horizon(const Instance& instance) {
  if (instance.jobs.empty()) {
    return 0;
  }
  double longest = 0;
  double work = 0;
  for (const Job& job : instance.jobs) {
    longest = std::max(longest, job.duration);
    work += job.duration * job.slots;
  }
  double wait = 0;
  if (instance.rules.queue) {
    const double drain_time = work / static_cast<double>(std::max<std::int64_t>(instance.total_slots(), 1));
    wait = std::min(instance.rules.queue->max_wait, 4 * drain_time / instance.slowest_speed());
  }
  const double attempts = 1 + std::min(instance.rules.retries, 3);
  return instance.jobs.back().arrival + wait + 2 * attempts * longest / instance.slowest_speed();
}

std::vector<Outage> outages_of(const Failures& failures, std::uint64_t seed, const Instance& instance) {
  HostIndex index(instance);
  std::vector<Outage> outages;
  for (const ListedOutage& listed : failures.listed) {
    const std::vector<HostId> hosts = known_hosts(index, listed.hosts, listed.place);
    check_outage_count(static_cast<double>(outages.size() + hosts.size()), listed.place);
    for (const HostId host : hosts) {
      outages.push_back({host, listed.down, listed.up});
    }
  }
  if (const std::optional<RandomOutages>& law = failures.random) {
    draw_outages(*law, law->hosts ? known_hosts(index, *law->hosts, law->place) : index.meeting({}), seed, instance,
                 outages);
  }
  return outages;
}

}  // namespace slotsim::workload
