#include "setup/trace_demands.hpp"

#include <vector>

namespace slotsim::setup {

DemandMix demand_mix_of(const input::Trace& trace, std::size_t resources, std::span<const SetId> bound,
                        const EligibleSets& sets) {
  DemandMix mix;
  std::vector<SetId> own_sets;
  for (const SetId set : bound) {
    own_sets.push_back(mix.intern(sets[set]));
  }
  const JobDemands& demands = trace.demands;
  std::vector<double> totals(resources);
  for (JobId job = 0; job < trace.jobs.size(); ++job) {
    for (ResourceId id = 0; id < demands.resources.size(); ++id) {
      totals[id] = demands.resources[id].empty() ? 0 : demands.resources[id][job];
    }
    mix.add(own_sets[trace.jobs[job].eligible], trace.jobs[job].slots, demands.nodes.empty() ? 1 : demands.nodes[job],
            totals, 1);
  }
  return mix;
}

}  // namespace slotsim::setup
