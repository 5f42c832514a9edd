// Prices each host by the demand still to be expected there, and takes the cheapest; ties go to the smallest share of
// slots in use. It is told the job mix and the number of jobs, never the jobs to come; with `mix: learned`, nothing.
#pragma once

#include <memory>

#include "policies/recorded_briefing.hpp"

namespace slotsim::policies {

[[nodiscard]] std::unique_ptr<Policy> make_forecast(RecordedBriefing& briefing);

}  // namespace slotsim::policies
