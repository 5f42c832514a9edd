// Packs the hosts anew under horizon, where there are few kinds of job and of host.
//
// A linear program chooses how many hosts of each kind get each known fill. Its prices say which jobs are in short
// supply, and a local search then finds fills that pay better (column generation). Whole hosts are fixed a few at a
// time, and the rest is solved again.
#pragma once

#include <optional>

#include "model/schedule.hpp"

namespace slotsim::optimum {

// Starts from the fills of `schedule`, whose jobs must all complete, and stops looking for better ones at a value of
// `enough`. Hosts with an exclusive job, or one on several hosts, stay as they are. Absent if there are too many kinds.
// The result may be worse than `schedule`.
[[nodiscard]] std::optional<Schedule> repack(const Instance& instance, const Schedule& schedule, double enough,
                                             double effort);

}  // namespace slotsim::optimum
