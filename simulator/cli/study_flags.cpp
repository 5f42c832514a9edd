#include "cli/study_flags.hpp"

#include <fmt/core.h>

#include "support/worker.hpp"

namespace slotsim::cli {

void add_workers_flag(po::options_description& flags, int& workers) {
  const auto check = [](int count) {
    constexpr int most = 4096;
    if (count < 1 || count > most) {
      throw InputError({fmt::format("--workers {}", count)}, fmt::format("expected a number from 1 to {}", most));
    }
  };
  flags.add_options()("workers", po::value(&workers)->value_name("N")->notifier(check),
                      "runs at a time (default: one for each core)");
}

study::StudyOptions study_options(report::ProgressBar& bar, bool quiet, bool optimum, int workers) {
  study::StudyOptions options{.optimum = optimum, .workers = workers > 0 ? workers : support::available_cores()};
  options.progress = [&bar](const std::string& stage, double share, const std::string& detail) {
    bar.show(stage, share, detail);
  };
  if (!quiet) {
    options.tell = [&bar](const std::string& line) {
      bar.clear();
      tell(line);
    };
  }
  return options;
}

void check_assignments(const std::vector<std::string>& assignments, const std::string& varied_path) {
  for (const std::string& assignment : assignments) {
    if (assignment.starts_with(varied_path + "=")) {
      throw InputError({"--set " + assignment},
                       "the study varies this path, so the value would have no effect; change its 'vary' instead");
    }
  }
}

}  // namespace slotsim::cli
