#pragma once

#include <memory>

#include "policies/recorded_briefing.hpp"

namespace slotsim::policies {

// The policy in the shared library that the option `library` names. Throws InputError if that is no usable plugin.
[[nodiscard]] std::unique_ptr<Policy> load_plugin(RecordedBriefing& briefing);

}  // namespace slotsim::policies
