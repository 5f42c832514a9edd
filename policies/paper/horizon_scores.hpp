// The paper's score w b q(load, degree), and the host that it picks.
//
// b q = P[Binomial(offers to come, 1/d) <= slots left] / (d c*), both counted after this job. It underflows for large
// b, so logarithms are compared. Scores within `tie_width` of the best are tied; of those the smallest share of slots
// in use wins, and then the host listed first.
#pragma once

#include <span>
#include <vector>

#include "policies/paper/fast_binomial.hpp"
#include "policies/paper/terms.hpp"
#include "policies/policy.hpp"

namespace slotsim::policies {

class HorizonScores {
 public:
  static constexpr double tie_width = 4e-10;

  HorizonScores(RecordedBriefing& briefing, Weights weights);

  [[nodiscard]] const Terms& terms() const { return terms_; }

  // Always the host that `exact_log_score` leads to, which is asked only where the fast scores leave a doubt.
  [[nodiscard]] HostId best_host(const Offer& offer);
  // One for each open host of the last `best_host`.
  [[nodiscard]] std::span<const double> log_scores() const { return {log_scores_.data(), open_hosts_}; }

  [[nodiscard]] double exact_log_score(const Offer& offer, HostId host) const;

 private:
  // no_host if an error of `doubt` in the difference of two scores could change the answer.
  [[nodiscard]] HostId break_tie(const Offer& offer, double best, double doubt) const;

  Terms terms_;
  FastBinomial binomial_;
  std::vector<double> log_scores_;
  std::size_t open_hosts_ = 0;
};

}  // namespace slotsim::policies
