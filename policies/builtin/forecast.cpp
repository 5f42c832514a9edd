#include "policies/builtin/forecast.hpp"

#include <algorithm>

namespace slotsim::policies {
namespace {

constexpr int first_refreshes = 30;
// Work is counted in edges of the mix, never in seconds, so that results repeat.
constexpr double work_per_job = 256;
constexpr double work_per_small_run = 2e8;
constexpr double refreshes_per_small_run = 2500;
// Under concurrent capacity it plans for this part of a mean run time.
constexpr double planned_run_times = 0.125;

double refresh_interval(const HostPrices& prices, std::int64_t all_jobs) {
  const auto work = static_cast<double>(prices.work_of_refresh());
  const double refreshes = std::min(work_per_small_run / work, refreshes_per_small_run);
  return std::max(1.0, std::min(work / work_per_job, static_cast<double>(all_jobs) / refreshes));
}

}  // namespace

Forecast::Forecast(Briefing& briefing)
    : capacity_(briefing.capacity()),
      all_jobs_(briefing.job_mix().jobs),
      prices_(briefing, briefing.job_mix(), briefing.number_option("beta", 4)),
      run_times_(briefing),
      jobs_between_refreshes_(refresh_interval(prices_, all_jobs_)) {}

Lookahead Forecast::lookahead(double now) const {
  const auto so_far = static_cast<double>(jobs_so_far_);
  if (capacity_ == Capacity::horizon) {
    return {so_far, std::max(static_cast<double>(all_jobs_) - so_far - 1, 1.0), 0};
  }
  const double window = run_times_.mean_over_elapsed(now);
  if (window == 0) {  // no job has ended: expect as many again
    return {so_far, so_far + 1, 0};
  }
  return {so_far, planned_run_times * window * so_far, planned_run_times};
}

void Forecast::refresh_if_due(const Offer& offer) {
  if (static_cast<double>(jobs_so_far_) < next_refresh_) {
    return;
  }
  for (int round = next_refresh_ == 0 ? first_refreshes : 1; round > 0; --round) {
    prices_.refresh(offer.hosts, lookahead(offer.now));
  }
  next_refresh_ = std::max(next_refresh_, static_cast<double>(jobs_so_far_ - 1)) + jobs_between_refreshes_;
}

HostId Forecast::choose(const Offer& offer) {
  refresh_if_due(offer);
  HostId chosen = no_host;
  double least = never;
  for (const HostId host : offer.open_hosts) {
    const double cost = prices_.cost(offer.hosts, host);
    if (cost < least || (cost == least && offer.hosts.used_share(host) < offer.hosts.used_share(chosen))) {
      least = cost;
      chosen = host;
    }
  }
  return chosen;
}

// A job may come again, from the queue or after an outage, so the count goes by its place in arrival order.
void Forecast::decided(const Offer& offer, HostId /*host*/) {
  run_times_.arrived(offer.now);
  jobs_so_far_ = std::max<std::int64_t>(jobs_so_far_, offer.job + 1);
}

}  // namespace slotsim::policies
