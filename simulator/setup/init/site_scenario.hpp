// The scenario of a site, with comments that say where each setting came from.
#pragma once

#include "setup/init/draft.hpp"
#include "setup/init/site.hpp"

namespace slotsim::setup {

// Throws InputError for a setting that cannot be parsed.
void write_site_scenario(const Site& site, Draft& draft, Findings& findings);

}  // namespace slotsim::setup
