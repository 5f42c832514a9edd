// Whether a job log belongs to the cluster that the other files describe.
#pragma once

#include <set>
#include <string>

#include "input/jobs/trace.hpp"
#include "input/site/log_survey.hpp"
#include "setup/init/slurm_site.hpp"
#include "setup/problem.hpp"

namespace slotsim::setup {

// The partitions that the jobs ask for.
[[nodiscard]] input::JobTallies partitions_of_jobs(const input::Trace& trace);

// Each reports to `Findings::disagree`. This one also says whether every job's partition is `known`.
bool check_partitions(const input::JobTallies& asked, const std::set<std::string>& known, const std::string& log,
                      const std::string& hosts_file, Findings& findings);
// The cluster's name, the nodes that the jobs ran on, and their GPUs.
void check_sacct_site(const input::SacctSurvey& survey, const SlurmSite& site, const std::string& log,
                      Findings& findings);
void check_shares_site(const input::Trace& trace, const SiteFiles& files, Findings& findings);
void check_jobs_fit(const Problem& problem, const std::string& log, const std::string& hosts_file, Findings& findings);

}  // namespace slotsim::setup
