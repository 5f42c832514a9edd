#include "workload/class_demands.hpp"

#include <vector>

namespace slotsim::workload {

DemandMix demand_mix_of(const Generator& generator, std::uint64_t seed, const Instance& instance) {
  constexpr JobId samples = 1000;
  HostIndex index(instance);
  Random random(stream_seed(seed, "demand mix"));
  DemandMix mix;
  std::vector<double> totals(instance.resources.size());
  for (const JobClass& job_class : generator.classes) {
    Instance sample{.jobs = std::vector<Job>(samples), .resources = instance.resources};
    draw_demands({job_class}, random(), sample);
    const SetId hosts = mix.intern(index.meeting(job_class.requirements));
    for (JobId job = 0; job < samples; ++job) {
      for (ResourceId id = 0; id < totals.size(); ++id) {
        totals[id] = sample.resources[id].number(sample.shape(job).demands[id]);
      }
      mix.add(hosts, job_class.draw_slots(random), job_class.nodes, totals, job_class.share);
    }
  }
  return mix;
}

}  // namespace slotsim::workload
