// Knows the job mix and the number of jobs, never the jobs to come. It prices each host by the demand still to be
// expected there, and takes the cheapest; ties go to the smallest share of slots in use.
#pragma once

#include <cstdint>

#include "policies/builtin/host_prices.hpp"
#include "policies/builtin/run_times.hpp"
#include "policies/policy.hpp"

namespace slotsim::policies {

class Forecast final : public Policy {
 public:
  explicit Forecast(Briefing& briefing);

  HostId choose(const Offer& offer) override;
  void decided(const Offer& offer, HostId host) override;
  void ended(const JobEnd& end) override { run_times_.ended(end); }
  [[nodiscard]] std::optional<double> score(const Offer& offer, HostId host) const override {
    return prices_.cost(offer.hosts, host);
  }

 private:
  [[nodiscard]] Lookahead lookahead(double now) const;
  void refresh_if_due(const Offer& offer);

  Capacity capacity_;
  std::int64_t all_jobs_;
  HostPrices prices_;
  RunTimes run_times_;
  double jobs_between_refreshes_;
  std::int64_t jobs_so_far_ = 0;
  double next_refresh_ = 0;
};

}  // namespace slotsim::policies
