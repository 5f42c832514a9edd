#include "setup/init/init.hpp"

#include <algorithm>
#include <filesystem>

#include "setup/init/agreement.hpp"
#include "setup/init/site_scenario.hpp"
#include "setup/problem.hpp"

namespace slotsim::setup {

InitResult init_scenario(const InitRequest& request) {
  Findings findings{.lenient = request.lenient};
  Site site = read_site(request.files, request.fields, findings);
  Draft draft(request.out.empty() ? "" : std::filesystem::absolute(request.out).parent_path());
  write_site_scenario(site, draft, findings);
  site.trace = {};  // the scenario reads its own

  // Building it proves that it runs as written.
  const std::string name = request.out.empty() ? "cluster.yaml" : request.out;
  const scenario::Scenario written =
      scenario::read_scenario({name, scenario::parse_flag_value(draft.text(), "the scenario for these files")});
  InputFiles files;
  Problem problem = build_problem(written, files);
  if (!site.files.log.empty() && !site.hosts.file.empty()) {
    check_jobs_fit(problem, site.files.log, site.hosts.file, findings);
  }
  for (std::string& warning : problem.facts.warnings) {
    if (std::ranges::count(findings.warnings, warning) == 0) {
      findings.warnings.push_back(std::move(warning));
    }
  }
  problem.facts.warnings = std::move(findings.warnings);
  return {draft.text(), std::move(problem.facts)};
}

}  // namespace slotsim::setup
