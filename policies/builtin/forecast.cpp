#include "policies/builtin/forecast.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "policies/builtin/host_prices.hpp"
#include "policies/builtin/run_times.hpp"
#include "policies/builtin/seen_job_mix.hpp"

namespace slotsim::policies {
namespace {

constexpr double default_beta = 4;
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

template <typename Cost>
HostId cheapest_open_host(const Offer& offer, Cost cost_of) {
  HostId chosen = no_host;
  double least = never;
  for (const HostId host : offer.open_hosts) {
    const double cost = cost_of(host);
    if (cost < least || (cost == least && offer.hosts.used_share(host) < offer.hosts.used_share(chosen))) {
      least = cost;
      chosen = host;
    }
  }
  return chosen;
}

// When slots return. Nothing until a job has ended.
std::optional<Lookahead> next_run_times(const RunTimes& run_times, double jobs_so_far, double now) {
  const double window = run_times.mean_over_elapsed(now);
  if (window == 0) {
    return std::nullopt;
  }
  return Lookahead{jobs_so_far, planned_run_times * window * jobs_so_far, planned_run_times};
}

class ToldForecast final : public Policy {
 public:
  explicit ToldForecast(Briefing& briefing)
      : capacity_(briefing.capacity()),
        all_jobs_(briefing.job_mix().jobs),
        prices_(briefing, briefing.job_mix(), briefing.number_option("beta", default_beta)),
        run_times_(briefing),
        jobs_between_refreshes_(refresh_interval(prices_, all_jobs_)) {}

  HostId choose(const Offer& offer) override {
    refresh_if_due(offer);
    return cheapest_open_host(offer, [&](HostId host) { return prices_.cost(offer.hosts, host); });
  }

  // A job may come again, from the queue or after an outage, so the count goes by its place in arrival order.
  void decided(const Offer& offer, HostId /*host*/) override {
    run_times_.arrived(offer.now);
    jobs_so_far_ = std::max<std::int64_t>(jobs_so_far_, offer.job + 1);
  }

  void ended(const JobEnd& end) override { run_times_.ended(end); }
  [[nodiscard]] std::optional<double> score(const Offer& offer, HostId host) const override {
    return prices_.cost(offer.hosts, host);
  }

 private:
  [[nodiscard]] Lookahead lookahead(double now) const {
    const auto so_far = static_cast<double>(jobs_so_far_);
    if (capacity_ == Capacity::horizon) {
      return {so_far, std::max(static_cast<double>(all_jobs_) - so_far - 1, 1.0), 0};
    }
    return next_run_times(run_times_, so_far, now).value_or(Lookahead{so_far, so_far + 1, 0});  // or as many again
  }

  void refresh_if_due(const Offer& offer) {
    if (static_cast<double>(jobs_so_far_) < next_refresh_) {
      return;
    }
    for (int round = next_refresh_ == 0 ? first_refreshes : 1; round > 0; --round) {
      prices_.refresh(offer.hosts, lookahead(offer.now));
    }
    next_refresh_ = std::max(next_refresh_, static_cast<double>(jobs_so_far_ - 1)) + jobs_between_refreshes_;
  }

  Capacity capacity_;
  std::int64_t all_jobs_;
  HostPrices prices_;
  RunTimes run_times_;
  double jobs_between_refreshes_;
  std::int64_t jobs_so_far_ = 0;
  double next_refresh_ = 0;
};

class LearnedForecast final : public Policy {
 public:
  explicit LearnedForecast(RecordedBriefing& briefing)
      : capacity_(briefing.capacity()),
        seen_(briefing),
        prices_(briefing, seen_.mix(), briefing.number_option("beta", default_beta)),
        run_times_(briefing) {
    for (HostId host = 0; host < briefing.host_count(); ++host) {
      most_slots_ = std::max<double>(most_slots_, briefing.host(host).slots);
    }
  }

  // Spreading jobs over hosts that no job tells apart gains nothing, and leaves no room for a large job.
  HostId choose(const Offer& offer) override {
    seen_.add(offer);
    refresh_if_due(offer);
    const HostId cheapest = cheapest_open_host(offer, [&](HostId host) { return cost(offer, host); });
    return *std::ranges::find_if(offer.open_hosts, [&](HostId host) {
      return seen_.in_one_pool(host, cheapest) && offer.hosts.weight(host) == offer.hosts.weight(cheapest);
    });
  }

  void decided(const Offer& offer, HostId /*host*/) override {
    seen_.add(offer);
    run_times_.arrived(offer.now);
    jobs_so_far_ = std::max(jobs_so_far_, offer.job + 1.0);
  }

  void ended(const JobEnd& end) override { run_times_.ended(end); }
  [[nodiscard]] std::optional<double> score(const Offer& offer, HostId host) const override {
    return cost(offer, host);
  }

 private:
  [[nodiscard]] double cost(const Offer& offer, HostId host) const {
    const double quoted = prices_.cost(offer.hosts, host);
    if (capacity_ == Capacity::concurrent) {
      // An empty host may be the only place for a job that is larger than any so far.
      return quoted + (offer.hosts.used_slots(host) == 0 ? (offer.hosts.slots(host) - offer.slots) / most_slots_ : 0);
    }
    // The expected jobs are as likely to stay away as to come, so a slot keeps at least half its weight.
    const double handicap = prices_.handicap(host);
    return handicap - prices_.beta() * std::log1p(std::expm1((handicap - quoted) / prices_.beta()) / 2);
  }

  // With fewer jobs than would fill the free slots, or with many more, the choice matters little.
  [[nodiscard]] Lookahead until_full(const Cluster& hosts) const {
    double free_slots = 0;
    for (HostId host = 0; host < hosts.size(); ++host) {
      free_slots += hosts.free_slots(host);
    }
    return {jobs_so_far_, std::max(free_slots / seen_.mean_slots(), 1.0), 0};
  }

  // While the jobs are few the mix changes fast, so it is read more often than the budget for each job allows.
  void refresh_if_due(const Offer& offer) {
    if (jobs_so_far_ < next_refresh_) {
      return;
    }
    seen_.update();
    prices_.read_mix();
    const std::optional<Lookahead> soon = next_run_times(run_times_, jobs_so_far_, offer.now);
    prices_.refresh(offer.hosts, soon ? *soon : until_full(offer.hosts));
    prices_.allow_for_chance(offer.hosts, seen_.sample_size());
    const auto work = static_cast<double>(prices_.work_of_refresh());
    const double growth = std::clamp(10 * work / work_per_small_run, 0.02, 0.5);
    next_refresh_ = jobs_so_far_ + std::min(work / work_per_job, growth * (jobs_so_far_ + 1));
  }

  Capacity capacity_;
  SeenJobMix seen_;
  HostPrices prices_;
  RunTimes run_times_;
  double most_slots_ = 1;
  double jobs_so_far_ = 0;
  double next_refresh_ = 0;
};

}  // namespace

std::unique_ptr<Policy> make_forecast(RecordedBriefing& briefing) {
  if (briefing.learns_mix()) {
    return std::make_unique<LearnedForecast>(briefing);
  }
  return std::make_unique<ToldForecast>(briefing);
}

}  // namespace slotsim::policies
