// A random (k,d)-graph: every host is offered exactly k times its slots, and no job has more than d hosts.
#pragma once

#include <cstdint>
#include <vector>

#include "model/instance.hpp"
#include "workload/generator.hpp"

namespace slotsim::workload {

struct KdGraph {
  std::int64_t k = 1;
  std::int64_t d = 1;
  Timing timing{};
};

// The eligible set of each job, as stored in `sets`.
[[nodiscard]] std::vector<SetId> draw_kd_graph(const KdGraph& graph, std::uint64_t seed, const std::vector<Host>& hosts,
                                               EligibleSets& sets);

}  // namespace slotsim::workload
