// The policies that weigh resources. docs/packing.md states each rule.
#pragma once

#include <memory>

#include "policies/recorded_briefing.hpp"

namespace slotsim::policies {

[[nodiscard]] std::unique_ptr<Policy> make_least_allocated(RecordedBriefing& briefing);
[[nodiscard]] std::unique_ptr<Policy> make_most_allocated(RecordedBriefing& briefing);
[[nodiscard]] std::unique_ptr<Policy> make_balanced_allocation(RecordedBriefing& briefing);
[[nodiscard]] std::unique_ptr<Policy> make_dot_product(RecordedBriefing& briefing);
[[nodiscard]] std::unique_ptr<Policy> make_fgd(RecordedBriefing& briefing);
[[nodiscard]] std::unique_ptr<Policy> make_least_stranding(RecordedBriefing& briefing);

}  // namespace slotsim::policies
