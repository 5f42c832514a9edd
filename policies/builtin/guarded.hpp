// Any policy, held to the guarantee c of WeightedAssignment(VW).
//
// The paper's proof needs only that the dual value D never passes P / c, where P is the value placed so far. The guard
// lets the inner policy's choice stand whenever that still holds after it. Otherwise it takes VW's, which keeps it
// true.
#pragma once

#include <memory>

#include "policies/recorded_briefing.hpp"

namespace slotsim::policies {

[[nodiscard]] std::unique_ptr<Policy> make_guarded(RecordedBriefing& briefing);

}  // namespace slotsim::policies
