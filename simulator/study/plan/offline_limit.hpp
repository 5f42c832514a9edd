// Sizings at which no scheduler can meet a target, even one that knows every job in advance.
//
// A policy meets a target only if its mean figure over the seeds is within it. The same mean of each seed's proven
// least figure, over the very jobs that the target counts, is at most that. So where it is over the target, all miss.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "study/plan/question.hpp"

namespace slotsim::study {

class OfflineLimit {
 public:
  // The arguments must outlive it.
  OfflineLimit(const Question& question, const StudyOptions& options);

  // Why nothing can be proven here; empty if something can.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  // True is a proof, for this sizing and for every one that is nowhere larger.
  [[nodiscard]] bool rules_out(const results::Sizing& sizing);
  // For one knob: every smaller multiple of its step is ruled out. A policy is known to manage with `enough`.
  [[nodiscard]] std::int64_t needed_at_least(std::optional<std::int64_t> enough);

  [[nodiscard]] std::vector<results::OfflineReading> readings() const;

 private:
  [[nodiscard]] std::vector<results::OfflineReading> bound(const results::Sizing& sizing) const;

  const Question& question_;
  const StudyOptions& options_;
  std::string obstacle_;
  std::map<results::Sizing, std::vector<results::OfflineReading>> readings_;
};

}  // namespace slotsim::study
