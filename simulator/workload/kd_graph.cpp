#include "workload/kd_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/random/uniform_int_distribution.hpp>

#include "model/limits.hpp"

namespace slotsim::workload {

std::vector<SetId> draw_kd_graph(const KdGraph& graph, std::uint64_t seed, const std::vector<Host>& hosts,
                                 EligibleSets& sets) {
  double edges = 0;
  double busiest = 0;
  for (const Host& host : hosts) {
    edges += static_cast<double>(graph.k) * host.slots;
    busiest = std::max(busiest, static_cast<double>(graph.k) * host.slots);
  }
  const std::int64_t width = std::max<std::int64_t>(std::min(graph.d, std::ssize(hosts)), 1);
  if (edges > limits::edges || std::max(busiest, edges / static_cast<double>(width)) > limits::jobs) {
    throw InputError(graph.timing.arrivals.place,
                     fmt::format("k x slots is {:.0f} offers, past the limit of {} jobs or {} edges; lower k", edges,
                                 limits::jobs, limits::edges));
  }

  // One entry for each offer still owed; a job takes up to d of them, on distinct hosts.
  std::vector<HostId> owed;
  owed.reserve(static_cast<std::size_t>(edges));
  for (HostId host = 0; host < hosts.size(); ++host) {
    owed.insert(owed.end(), graph.k * hosts[host].slots, host);
  }
  Random random(stream_seed(seed, "kd-graph"));
  std::vector<SetId> jobs;
  std::vector<HostId> eligible;
  std::vector<std::size_t> last_job(hosts.size());
  while (!owed.empty()) {
    eligible.clear();
    // The tries are bounded because the last offers may all be for one host.
    for (std::int64_t tries = 8 * width; tries > 0 && std::ssize(eligible) < width && !owed.empty(); --tries) {
      HostId& host = owed[boost::random::uniform_int_distribution<std::size_t>(0, owed.size() - 1)(random)];
      if (last_job[host] != jobs.size() + 1) {
        last_job[host] = jobs.size() + 1;
        eligible.push_back(host);
        host = owed.back();
        owed.pop_back();
      }
    }
    std::ranges::sort(eligible);
    jobs.push_back(sets.intern(eligible));
  }
  return jobs;
}

}  // namespace slotsim::workload
