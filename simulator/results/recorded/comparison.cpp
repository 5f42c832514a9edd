#include "results/recorded/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "results/measures/over_time.hpp"
#include "results/measures/who_waits.hpp"
#include "results/recorded/idle_waiting.hpp"

namespace slotsim::results {
namespace {

// Each wait's rank less the mean rank. Equal waits share the mean of their ranks.
std::vector<double> centred_ranks(const std::vector<double>& waits) {
  // Many jobs do not wait at all, and need no sorting.
  std::vector<std::pair<double, std::uint32_t>> waited;
  for (std::uint32_t index = 0; index < waits.size(); ++index) {
    if (waits[index] > 0) {
      waited.emplace_back(std::rint(waits[index] * 1e6), index);  // rounding must not split a tie
    }
  }
  std::ranges::sort(waited, {}, &std::pair<double, std::uint32_t>::first);
  const std::size_t prompt = waits.size() - waited.size();
  const auto shared_rank = [&](std::size_t first, std::size_t end) {
    return (static_cast<double>(first + end) - static_cast<double>(waits.size())) / 2;
  };
  std::vector<double> ranks(waits.size(), shared_rank(0, prompt));
  for (std::size_t first = 0, end = 0; first < waited.size(); first = end) {
    while (end < waited.size() && waited[end].first == waited[first].first) {
      ++end;
    }
    for (std::size_t tied = first; tied < end; ++tied) {
      ranks[waited[tied].second] = shared_rank(prompt + first, prompt + end);
    }
  }
  return ranks;
}

// Spearman's.
std::optional<double> rank_correlation(const std::vector<double>& some, const std::vector<double>& others) {
  const std::vector<double> x = centred_ranks(some);
  const std::vector<double> y = centred_ranks(others);
  double xx = 0;
  double yy = 0;
  double xy = 0;
  for (std::size_t index = 0; index < x.size(); ++index) {
    xx += x[index] * x[index];
    yy += y[index] * y[index];
    xy += x[index] * y[index];
  }
  return xx > 0 && yy > 0 ? std::optional(std::clamp(xy / std::sqrt(xx * yy), -1.0, 1.0)) : std::nullopt;
}

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return values.size() % 2 == 1 ? *middle : (*std::max_element(values.begin(), middle) + *middle) / 2;
}

// A scheduler takes some seconds to start a job even on an idle cluster.
constexpr double negligible_wait = 5;

}  // namespace

std::optional<Recorded> recorded_in(const Instance& instance, double rate_factor, Detail detail) {
  const std::vector<double>& waits = instance.details.recorded_waits;
  Recorded recorded{.waits = waits_of_all(instance, waits)};
  if (recorded.waits.jobs == 0) {
    return std::nullopt;
  }
  if (instance.rules.capacity == Capacity::concurrent) {
    recorded.idle_wait_share = idle_wait_share(instance, first_measured_job(instance), rate_factor);
  }
  if (detail == Detail::everything) {
    recorded.waits_by_size = waits_by_size(instance, waits);
    if (instance.rules.queue) {
      recorded.queue = queue_over_time(instance, waits);
    }
  }
  return recorded;
}

VersusRecorded compare_with_record(const Instance& instance, const Schedule& schedule) {
  VersusRecorded versus;
  std::vector<double> recorded;
  std::vector<double> simulated;
  std::vector<double> errors;
  for (JobId job = first_measured_job(instance); job < instance.jobs.size(); ++job) {
    const Placement& run = schedule.placements[job];
    const bool is_recorded = instance.details.recorded_waits[job] != never;
    if (run.outcome == Outcome::rejected) {
      versus.only_recorded += is_recorded ? 1 : 0;
    } else if (!is_recorded) {
      ++versus.only_simulated;
    } else {
      versus.recorded_mean += recorded.emplace_back(instance.details.recorded_waits[job]);
      versus.simulated_mean += simulated.emplace_back(run.start - instance.jobs[job].arrival);
      errors.push_back(std::abs(simulated.back() - recorded.back()));
    }
  }
  versus.jobs = std::ssize(errors);
  if (versus.jobs == 0) {
    return versus;
  }
  versus.recorded_mean /= static_cast<double>(versus.jobs);
  versus.simulated_mean /= static_cast<double>(versus.jobs);
  if (versus.recorded_mean > 0 || versus.simulated_mean == 0) {
    versus.mean_wait_ratio = versus.recorded_mean > 0 ? versus.simulated_mean / versus.recorded_mean : 1;
  }
  versus.median_start_error = median_of(std::move(errors));
  versus.rank_correlation = rank_correlation(recorded, simulated);
  return versus;
}

Mismatch mismatch_of(const VersusRecorded& versus) {
  if (20 * versus.only_recorded > versus.jobs + versus.only_recorded) {
    return Mismatch::jobs_left_out;
  }
  const auto [shorter, longer] = std::minmax(versus.recorded_mean, versus.simulated_mean);
  if (shorter < 0.75 * longer && longer - shorter > negligible_wait) {
    return Mismatch::mean_wait;
  }
  const bool can_tell = versus.jobs >= 100 && longer > negligible_wait;
  return can_tell && versus.rank_correlation.value_or(1) < 0.3 ? Mismatch::other_jobs_wait : Mismatch::none;
}

const PolicyResult* closest_to_record(const RunResult& result) {
  const auto closeness = [](const PolicyResult& policy) {
    const VersusRecorded& versus = *policy.versus_recorded;
    const auto [shorter, longer] = std::minmax(versus.recorded_mean, versus.simulated_mean);
    return std::pair(mismatch_of(versus), longer > 0 ? shorter / longer : 1);
  };
  const bool is_compared = !result.policies.empty() && result.policies.front().versus_recorded;
  return is_compared ? &*std::ranges::max_element(result.policies, {}, closeness) : nullptr;
}

}  // namespace slotsim::results
