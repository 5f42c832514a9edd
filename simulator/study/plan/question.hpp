// A checked plan: what varies, what must hold, and the scenario at any sizing.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "results/plan_result.hpp"
#include "setup/problem.hpp"
#include "study/studies.hpp"

namespace slotsim::study {

class Question {
 public:
  // Reads the scenario's files into `files`, which must outlive it. Throws InputError.
  Question(const scenario::Source& source, const scenario::Scenario& scenario, setup::InputFiles& files,
           const StudyOptions& options);

  [[nodiscard]] const scenario::PlanSpec& spec() const { return spec_; }
  [[nodiscard]] const std::vector<results::Knob>& knobs() const { return knobs_; }
  [[nodiscard]] const std::vector<results::Target>& targets() const { return targets_; }
  [[nodiscard]] double fixed_cost() const { return fixed_cost_; }
  [[nodiscard]] const std::vector<std::string>& cautions() const { return cautions_; }
  [[nodiscard]] results::Sizing largest() const;

  // Its seed is the plan's first.
  [[nodiscard]] scenario::Scenario scenario_at(const results::Sizing& sizing) const;
  [[nodiscard]] setup::Problem problem_of(const scenario::Scenario& scenario) const {
    return setup::build_problem(scenario, files_);
  }

 private:
  void add_knobs(const scenario::Scenario& scenario);
  void check_ends(const StudyOptions& options);

  scenario::Source base_;
  setup::InputFiles& files_;
  scenario::PlanSpec spec_;
  std::vector<results::Knob> knobs_;
  std::vector<results::Target> targets_;
  double fixed_cost_ = 0;
  std::vector<std::string> cautions_;
};

// The jobs that a target's measure covers: those of its class that arrive after the warm-up.
[[nodiscard]] std::vector<bool> counted_jobs(const Instance& instance, const results::Target& target);

// The strictest of the rejection targets that cover all the jobs of this target, if there is one.
[[nodiscard]] std::optional<double> allowed_rejections(const std::vector<results::Target>& all,
                                                       const results::Target& target);

// The queue that a policy runs with: its own, or else the scenario's.
[[nodiscard]] const std::optional<Queue>& queue_of(const scenario::Scenario& scenario, std::size_t policy);

// Whether a figure is within its target, but for rounding.
[[nodiscard]] inline bool is_within(double figure, const results::Target& target) {
  return figure <= target.at_most * (1 + 1e-12);
}

}  // namespace slotsim::study
