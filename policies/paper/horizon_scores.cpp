#include "policies/paper/horizon_scores.hpp"

#include <algorithm>

namespace slotsim::policies {
namespace {

template <typename LogCdf>
double log_score_by(const LogCdf& log_cdf, const HostTerms& terms, const Offer& offer, HostId host) {
  const std::int64_t awaited = terms.demand - offer.hosts.offers(host);
  if (awaited <= 0) {
    return -never;
  }
  return terms.log_factor +
         log_cdf(std::max<std::int64_t>(awaited - offer.slots, 0), offer.hosts.free_slots(host) - offer.slots);
}

}  // namespace

HorizonScores::HorizonScores(RecordedBriefing& briefing, Weights weights)
    : terms_(briefing, weights),
      binomial_(terms_.d(), terms_.host_count(), terms_.most_demand(), terms_.most_slots()),
      log_scores_(terms_.host_count()) {}

double HorizonScores::exact_log_score(const Offer& offer, HostId host) const {
  const auto log_cdf = [&](std::int64_t n, std::int32_t m) { return log_binomial_cdf(n, terms_.d(), m); };
  return log_score_by(log_cdf, terms_.of(host), offer, host);
}

HostId HorizonScores::best_host(const Offer& offer) {
  open_hosts_ = offer.open_hosts.size();
  double best = -never;
  for (std::size_t i = 0; i < open_hosts_; ++i) {
    const HostId host = offer.open_hosts[i];
    const auto log_cdf = [&](std::int64_t n, std::int32_t m) { return binomial_.log_cdf(host, n, m); };
    log_scores_[i] = log_score_by(log_cdf, terms_.of(host), offer, host);
    best = std::max(best, log_scores_[i]);
  }
  const double doubt = best == -never ? 0 : 2 * FastBinomial::error_near(best);
  if (const HostId host = break_tie(offer, best, doubt); host != no_host) {
    return host;
  }
  std::ranges::transform(offer.open_hosts, log_scores_.begin(),
                         [&](HostId host) { return exact_log_score(offer, host); });
  return break_tie(offer, std::ranges::max(log_scores()), 0);
}

HostId HorizonScores::break_tie(const Offer& offer, double best, double doubt) const {
  const double least_tied = best - tie_width;
  // Most jobs have one contender, and this pass finds it without a branch to mispredict.
  std::size_t contenders = 0;
  std::size_t sum_of_places = 0;
  for (std::size_t i = 0; i < open_hosts_; ++i) {
    const auto contends = static_cast<std::size_t>(log_scores_[i] >= least_tied - doubt);
    contenders += contends;
    sum_of_places += contends * i;
  }
  if (contenders == 1) {
    return offer.open_hosts[sum_of_places];
  }
  HostId chosen = no_host;
  double least_share = never;
  for (std::size_t i = 0; i < open_hosts_; ++i) {
    if (log_scores_[i] < least_tied - doubt) {
      continue;
    }
    if (log_scores_[i] < least_tied + doubt) {
      return no_host;
    }
    if (const double share = offer.hosts.used_share(offer.open_hosts[i]); share < least_share) {
      least_share = share;
      chosen = offer.open_hosts[i];
    }
  }
  return chosen;
}

}  // namespace slotsim::policies
