// A site's scheduler and priority settings, as the `queue` of a scenario.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "setup/init/draft.hpp"
#include "setup/init/slurm_site.hpp"

namespace slotsim::setup {

// Both throw InputError for a setting that cannot be parsed.
[[nodiscard]] bool uses_multifactor(const SlurmSite& site);
// `partitions` are those that have hosts. `shares` is the output of sshare, or empty.
void write_slurm_queue(const SlurmSite& site, const std::set<std::string>& partitions, const std::string& shares,
                       Draft& draft, Findings& findings);

// The items of SchedulerParameters that the queue has no key for.
[[nodiscard]] std::vector<std::string> other_scheduler_parameters(const input::SlurmConfig& config);

}  // namespace slotsim::setup
