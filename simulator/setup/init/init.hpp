// From a site's own files to a scenario that runs as it is written.
#pragma once

#include <string>
#include <vector>

#include "model/instance_facts.hpp"

namespace slotsim::setup {

struct InitRequest {
  std::vector<std::string> files{};
  std::vector<std::string> fields{};  // of an sacct dump without a header
  std::string out{};                  // where the scenario will be; empty if that is not known
  bool lenient = false;               // goes on where the files disagree, and skips malformed rows
};

struct InitResult {
  std::string yaml{};
  InstanceFacts facts{};  // of that scenario, with the warnings about the files
};

// Writes no file. Throws InputError.
[[nodiscard]] InitResult init_scenario(const InitRequest& request);

}  // namespace slotsim::setup
