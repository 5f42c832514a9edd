#include "study/studies.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/text.hpp"
#include "study/plan/question.hpp"
#include "study/sweep/grid_check.hpp"
#include "study/sweep/run_store.hpp"

namespace slotsim::study {

scenario::Source without_studies(scenario::Source source) {
  std::erase_if(source.document.children,
                [](const scenario::Node& node) { return node.key == "sweep" || node.key == "plan"; });
  return source;
}

std::string check_studies(const scenario::Source& source, const scenario::Scenario& scenario) {
  InputFiles files;
  std::string description;
  std::string faults;
  const auto attempt = [&](const std::function<std::string()>& check) {
    try {
      description += check();
    } catch (const InputError& error) {
      faults += fmt::format("{}{}", faults.empty() ? "" : "\n", error.what());
    }
  };
  if (scenario.sweep) {
    attempt([&] {
      const Grid grid(source, scenario);
      check_grid(grid, files, {});
      return fmt::format("The sweep has {}: {} x {}.\n", report::count_of(grid.settings() * grid.spec().seeds, "run"),
                         report::count_of(grid.settings(), "setting"), report::count_of(grid.spec().seeds, "seed"));
    });
  }
  if (scenario.plan) {
    attempt([&] {
      const Question question(source, scenario, files, {});
      return fmt::format(
          "The plan varies {} to meet {} on {}.\n", report::count_of(std::ssize(question.knobs()), "path"),
          report::count_of(std::ssize(question.targets()), "target"), report::count_of(scenario.plan->seeds, "seed"));
    });
  }
  if (!faults.empty()) {
    throw InputError(faults);
  }
  return description;
}

void check_folder_kind(const std::filesystem::path& folder, const std::string& kind) {
  const auto has = [&](std::string_view name) {
    std::error_code ignored;
    return std::filesystem::exists(folder / name, ignored);
  };
  const bool has_summary = has("summary.json");
  for (const auto& [other, is_there] : {std::pair("run", has_summary && has("timeline.csv")),
                                        std::pair("sweep", has(store_name) || (has_summary && has("runs.csv"))),
                                        std::pair("plan", has_summary && has("plan.csv"))}) {
    if (is_there && other != kind) {
      const std::string name = (folder / "").parent_path();
      throw InputError({name}, fmt::format("this folder holds the results of a {}; give the {} its own, as in --out "
                                           "{}-{}, or delete it",
                                           other, kind, name, kind));
    }
  }
}

void check_result_names(const std::filesystem::path& folder, const std::vector<std::string>& names,
                        const std::vector<std::string>& inputs) {
  std::error_code ignored;
  for (const std::string& name : names) {
    const std::filesystem::path result = folder / name;
    if (std::ranges::any_of(
            inputs, [&](const std::string& input) { return std::filesystem::equivalent(input, result, ignored); })) {
      throw InputError({result}, "a result would replace this input file; choose another folder with --out");
    }
  }
}

}  // namespace slotsim::study
