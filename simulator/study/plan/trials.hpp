// One policy's trials: a sizing on every seed, judged against the targets.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "study/plan/question.hpp"

namespace slotsim::study {

class Trials {
 public:
  // The arguments must outlive it.
  Trials(const Question& question, std::size_t policy, const StudyOptions& options)
      : question_(question), policy_(policy), options_(options) {}

  // Each sizing is simulated once. Throws RunError if a run fails.
  const report::Trial& at(const report::Sizing& sizing);
  // On the seeds that follow the plan's own, which no search has seen.
  [[nodiscard]] report::Trial on_fresh_seeds(const report::Sizing& sizing);

  [[nodiscard]] const std::map<report::Sizing, report::Trial>& all() const { return trials_; }
  [[nodiscard]] const std::vector<std::string>& knows() const { return knows_; }

 private:
  report::Trial simulate(const report::Sizing& sizing, std::int64_t seeds_skipped);

  const Question& question_;
  std::size_t policy_;
  const StudyOptions& options_;
  std::map<report::Sizing, report::Trial> trials_;
  std::vector<std::string> knows_;
};

}  // namespace slotsim::study
