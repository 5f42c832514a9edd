#include "study/run/wait_bounds.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>
#include <string>

#include "model/number_text.hpp"

namespace slotsim::study {
namespace {

// Equal sums taken in another order differ in their last bits, which must not show as a gain, or as a ratio above 1.
results::LeastMeanWait reconciled(const optimum::LeastWait& found, results::Usage usage, double best_policy) {
  const double noise = 1e-9 * std::max(best_policy, 1.0);
  if (found.lower > best_policy + noise) {
    throw RunError(
        fmt::format("internal error: a policy's mean wait {} is below the proven least {}", best_policy, found.lower));
  }
  const double upper = usage.total.mean_wait < best_policy * (1 - 1e-12) ? usage.total.mean_wait : best_policy;
  const double lower = found.exact ? upper : std::min(found.lower, upper);
  return {lower, upper, lower == upper, std::move(usage)};
}

// Over many seeds the numbers of jobs vary, and are left out.
std::string scope_note(const optimum::LeastWait& found, bool sets_differ, const Queue& queue, results::Detail detail) {
  if (!found.reason.empty()) {
    return "no bound on the mean wait: " + found.reason;
  }
  std::vector<std::string> clauses;
  if (found.left_out > 0 || sets_differ) {
    clauses.push_back(detail == results::Detail::everything
                          ? fmt::format("the least mean wait is over the jobs that start, {} of {}",
                                        with_commas(found.jobs), with_commas(found.jobs + found.left_out))
                          : "the least mean wait is over the jobs that start");
  }
  if (sets_differ) {
    clauses.emplace_back("it does not hold for the policies that start other jobs");
  }
  if (!queue.limits.empty()) {
    clauses.emplace_back(
        "the offline schedule need not keep the queue's limits, so their cost counts as the scheduler's");
  }
  return fmt::to_string(fmt::join(clauses, "; "));
}

}  // namespace

std::optional<Schedule> WaitBounds::attach(std::vector<results::PolicyResult>& policies,
                                           const optimum::WaitOptions& options, results::Detail detail) && {
  std::vector<optimum::LeastWait> found = std::move(least_waits_).solve(options);
  std::vector<double> best_policy(found.size(), never);
  for (std::size_t policy = 0; policy < policies.size(); ++policy) {
    double& best = best_policy[bound_of_policy_[policy]];
    best = std::min(best, policies[policy].usage.total.mean_wait);
  }
  std::vector<std::shared_ptr<const results::LeastMeanWait>> bounds(found.size());
  optimum::LeastWait* widest = nullptr;
  for (std::size_t set = 0; set < found.size(); ++set) {
    if (found[set].reason.empty()) {
      bounds[set] = std::make_shared<const results::LeastMeanWait>(
          reconciled(found[set], measure(instance_, found[set].schedule, detail), best_policy[set]));
      widest = widest == nullptr || found[set].jobs > widest->jobs ? &found[set] : widest;
    }
  }
  for (std::size_t index = 0; index < policies.size(); ++index) {
    results::PolicyResult& policy = policies[index];
    const std::size_t set = bound_of_policy_[index];
    policy.least_mean_wait = bounds[set];
    policy.least_mean_wait_note =
        scope_note(found[set], found.size() > 1, policy.queue.value_or(*instance_.rules.queue), detail);
  }
  return widest != nullptr ? std::optional(std::move(widest->schedule)) : std::nullopt;
}

}  // namespace slotsim::study
