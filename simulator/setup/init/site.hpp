// All that a site's files tell, checked against each other and ready to be written as a scenario.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "input/hosts/host_file.hpp"
#include "input/jobs/trace.hpp"
#include "input/site/log_survey.hpp"
#include "setup/init/node_groups.hpp"
#include "setup/init/slurm_site.hpp"

namespace slotsim::setup {

struct Site {
  SiteFiles files{};
  SlurmSite slurm{};
  input::SacctSurvey survey{};
  input::TraceOptions jobs{};  // with the scenario's `resources` and `multi_host`
  input::Trace trace{};
  input::HostFileOptions hosts{};  // no file if none describes the hosts
  NodeGroups grouped{};            // no groups if the scenario is to name the file
  std::set<std::string> partitions{};
  std::int64_t slots = 0;              // of all hosts; 0 if a platform has them
  std::vector<std::string> remarks{};  // on what is left out of the model

  // A pool has no nodes for Slurm's rules to work on.
  [[nodiscard]] bool runs_slurm() const {
    return (files.has_sacct() || files.describe_slurm()) && !hosts.file.empty() && jobs.needs_durations;
  }
};

// `fields` name the columns of an sacct dump without a header. Throws InputError.
[[nodiscard]] Site read_site(const std::vector<std::string>& files, const std::vector<std::string>& fields,
                             Findings& findings);

}  // namespace slotsim::setup
