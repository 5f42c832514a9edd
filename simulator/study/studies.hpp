// What sweeps and plans share.
#pragma once

#include <functional>
#include <string>

#include "scenario/scenario.hpp"

namespace slotsim::study {

struct StudyOptions {
  bool optimum = true;
  int workers = 1;  // does not change the result
  std::function<void(const std::string& line)> tell = [](const std::string&) {};
  std::function<void(const std::string& stage, double share_done, const std::string& detail)> progress =
      [](const std::string&, double, const std::string&) {};
};

// The source without its `sweep` and `plan`: what each of their runs starts from.
[[nodiscard]] scenario::Source without_studies(scenario::Source source);

// Checks the scenario's sweep and plan, if it has any, and describes each in a line. Throws InputError.
[[nodiscard]] std::string check_studies(const scenario::Source& source, const scenario::Scenario& scenario);

}  // namespace slotsim::study
