// The policy around a PackingRule. It follows the hosts' rooms, and gives the rule its mix, told or learned.
#pragma once

#include <memory>

#include "policies/packing/packing_rule.hpp"

namespace slotsim::policies {

// The rule is given a mix if `dimensions` has a packed resource.
[[nodiscard]] std::unique_ptr<Policy> make_packer(RecordedBriefing& briefing, const Dimensions& dimensions,
                                                  std::unique_ptr<PackingRule> rule);

}  // namespace slotsim::policies
