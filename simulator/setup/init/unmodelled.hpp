// What a Slurm site uses that slotsim does not model.
#pragma once

#include <string>
#include <vector>

#include "input/site/log_survey.hpp"
#include "setup/init/slurm_site.hpp"

namespace slotsim::setup {

struct Unmodelled {
  std::string what;
  std::vector<std::string> signs{};  // where the files show it
};

// Only what the files show. `survey` is empty without an sacct dump.
[[nodiscard]] std::vector<Unmodelled> unmodelled_features(const SlurmSite& site, const input::SacctSurvey& survey);

// The fields of sacct that could show more.
[[nodiscard]] std::vector<std::string> missing_fields(const input::SacctSurvey& survey);

}  // namespace slotsim::setup
