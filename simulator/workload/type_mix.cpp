#include "workload/type_mix.hpp"

namespace slotsim::workload {

void TypeMix::add(std::span<const HostId> hosts, std::int32_t slots, double weight) {
  if (weight > 0) {
    weights_[{sets_.intern(hosts), slots}] += weight;
    total_ += weight;
  }
}

JobMix TypeMix::for_jobs(std::int64_t jobs) const {
  JobMix mix{.jobs = jobs};
  for (const auto& [type, weight] : weights_) {
    const std::span<const HostId> hosts = sets_[type.first];
    mix.types.push_back({{hosts.begin(), hosts.end()}, type.second, weight / total_});
  }
  return mix;
}

}  // namespace slotsim::workload
