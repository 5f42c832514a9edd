#include "study/sweep/grid_check.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "model/suggestion.hpp"
#include "report/text/instance_text.hpp"
#include "results/measures/measure_table.hpp"
#include "study/run/policy_run.hpp"
#include "study/run/record.hpp"

namespace slotsim::study {
namespace {

// Work is counted in jobs and hosts made; each of these is about a second.
constexpr std::int64_t work_for_combinations = 10'000'000;
constexpr std::int64_t work_for_single_values = 30'000'000;
constexpr std::int64_t work_of_any_instance = 300;
constexpr std::int64_t work_of_a_policy_check = 10'000;
constexpr std::size_t most_lines = 20;

void append_texts(const scenario::Node& node, std::string& text) {
  text += node.key + '\0' + node.text + '\0';
  for (const scenario::Node& child : node.children) {
    append_texts(child, text);
  }
}

// Settings with the same key read the same files in the same way.
std::string reading_key(const scenario::Scenario& setting) {
  std::string key = fmt::format("{} {}", fmt::join(setting.input_files, " "), static_cast<int>(setting.rules.capacity));
  key += setting.rules.multi_host ? " multi_host" : "";
  for (const Resource& resource : setting.resources) {
    key += fmt::format(" {} {}", resource.name, resource.has_devices());
  }
  if (std::holds_alternative<scenario::HostFileSpec>(setting.hosts)) {
    append_texts(*setting.resolved.find("hosts"), key);
  }
  if (std::holds_alternative<input::TraceOptions>(setting.jobs)) {
    append_texts(*setting.resolved.find("jobs"), key);
  }
  return key;
}

void check_measure_name(const scenario::SweepSpec& spec, const std::vector<Resource>& resources) {
  std::vector<std::string> names(resources.size());
  std::ranges::transform(resources, names.begin(), &Resource::name);
  std::vector<std::string> compared;
  for (const results::Measure& measure : results::measures_for(names)) {
    if (measure.better != 0) {
      compared.push_back(measure.name);
    }
  }
  if (std::ranges::find(compared, spec.measure) == compared.end()) {
    throw InputError(spec.measure_place, fmt::format("'{}' is not a measure to rank policies by ({}){}", spec.measure,
                                                     fmt::join(compared, ", "), did_you_mean(spec.measure, compared)));
  }
}

class GridCheck {
 public:
  GridCheck(const Grid& grid, setup::InputFiles& files, const StudyOptions& options)
      : grid_(grid), files_(files), options_(options) {}

  void run(const SettingVisitor& visit) {
    const std::int64_t settings = grid_.settings();
    for (std::int64_t index = 0; index < settings && faults_.size() < most_lines; ++index) {
      options_.progress("checking", static_cast<double>(index) / static_cast<double>(settings), "");
      try {
        const scenario::Source source = grid_.source_of(index);
        const scenario::Scenario setting = scenario::read_scenario(source);
        check_ranking(setting);
        if (visit) {
          visit(source.document, setting);
        }
        if (readings_.insert(reading_key(setting)).second || is_worth_building(index)) {
          build(setting);
        }
      } catch (const InputError& error) {
        add_faults(error.what(), index);
      }
    }
    if (!faults_.empty()) {
      throw InputError(fmt::to_string(fmt::join(faults_, "\n")));
    }
  }

 private:
  [[nodiscard]] bool is_worth_building(std::int64_t index) const {
    if (work_ < work_for_combinations || index + 1 == grid_.settings()) {
      return true;
    }
    const std::vector<std::size_t> at = grid_.positions(index);
    std::size_t moved = 0;
    bool is_corner = true;
    for (std::size_t axis = 0; axis < at.size(); ++axis) {
      moved += at[axis] > 0 ? 1 : 0;
      is_corner = is_corner && (at[axis] == 0 || at[axis] + 1 == grid_.spec().axes[axis].values.size());
    }
    return (moved == 1 || is_corner) && (work_ < work_for_single_values || (moved == 1 && is_corner));
  }

  void check_ranking(const scenario::Scenario& setting) const {
    const scenario::SweepSpec& spec = grid_.spec();
    std::vector<std::string> labels;
    labels.reserve(setting.policies.size());
    for (const policies::PolicySpec& policy : setting.policies) {
      labels.push_back(policy.label);
    }
    if (!spec.baseline.empty() && std::ranges::find(labels, spec.baseline) == labels.end()) {
      throw InputError(spec.baseline_place,
                       fmt::format("the baseline '{}' is not one of the policies ({}){}", spec.baseline,
                                   fmt::join(labels, ", "), did_you_mean(spec.baseline, labels)));
    }
    if (!spec.measure.empty()) {
      check_measure_name(spec, setting.resources);
    }
    if (spec.measure == "ratio" && (!options_.optimum || setting.rules.waits_without_limit())) {
      throw InputError(spec.measure_place, fmt::format("there is no ratio with {}; rank by another measure",
                                                       options_.optimum ? "unlimited waiting" : "--no-optimum"));
    }
    if (spec.measure == "wait_ratio" && !(options_.optimum && setting.rules.waits_without_limit())) {
      throw InputError(spec.measure_place,
                       fmt::format("there is no wait_ratio {}; rank by another measure",
                                   options_.optimum ? "unless jobs may wait without limit" : "with --no-optimum"));
    }
  }

  void build(const scenario::Scenario& setting) {
    const setup::Problem problem = setup::build_problem(setting, files_);
    work_ += work_of_any_instance + std::ssize(problem.instance.jobs) + problem.facts.hosts +
             static_cast<std::int64_t>(problem.instance.sets.stored_edges()) +
             (problem.instance.platform.file.empty() ? 0 : work_of_a_policy_check);
    if (grid_.spec().measure == "energy" && !problem.instance.platform.energy) {
      throw InputError(grid_.spec().measure_place, "energy is not measured here; give the hosts 'watts'");
    }
    if (const std::string why =
            grid_.spec().measure.starts_with("versus_recorded.") ? why_not_compared(setting, problem) : "";
        !why.empty()) {
      throw InputError(grid_.spec().measure_place, "the waits are not compared with a record here: " + why);
    }
    std::string policies_key = std::to_string(setting.jobs.index());
    append_texts(*setting.resolved.find("policies"), policies_key);
    if (policy_lists_.insert(policies_key).second) {
      work_ += work_of_a_policy_check * std::ssize(setting.policies);
      check_policies(problem, setting.policies);
    }
    for (const std::string& caution : report::cautions(problem.facts)) {
      if (cautions_.size() < most_lines && cautions_.insert(caution).second) {
        options_.tell(caution);
      }
    }
  }

  // Each fault once, with the first setting that has it.
  void add_faults(const std::string& message, std::int64_t index) {
    std::vector<std::string> values;
    for (const std::size_t position : grid_.positions(index)) {
      const results::SweepAxis& axis = grid_.shown_axes()[values.size()];
      values.push_back(axis.path + "=" + axis.values[position]);
    }
    std::istringstream lines(message);
    for (std::string line; std::getline(lines, line);) {
      if (seen_faults_.insert(line).second) {
        faults_.push_back(values.empty() ? line
                                         : fmt::format("{} (in the sweep, at {})", line, fmt::join(values, ", ")));
      }
    }
  }

  const Grid& grid_;
  setup::InputFiles& files_;
  const StudyOptions& options_;
  std::int64_t work_ = 0;
  std::set<std::string> readings_;
  std::set<std::string> policy_lists_;
  std::set<std::string> cautions_;
  std::set<std::string> seen_faults_;
  std::vector<std::string> faults_;
};

}  // namespace

void check_grid(const Grid& grid, setup::InputFiles& files, const StudyOptions& options, const SettingVisitor& visit) {
  GridCheck(grid, files, options).run(visit);
}

}  // namespace slotsim::study
