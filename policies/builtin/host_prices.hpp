// A price for a slot on each host, from the jobs that a mix leads one to expect.
//
// Each job type is spread over its open hosts in proportion to weight^beta x exp(-price). With f a host's
// inflow per slot of room, its price settles at beta f^sqrt(room). Then exp(-price / beta) is about the chance that the
// host's last slot stays empty: exactly so for one slot and Poisson arrivals, and ever closer to a step at f = 1 as the
// room grows. One `refresh` is one round of spreading and repricing, and takes time in step with `work_of_refresh`.
#pragma once

#include <cstdint>
#include <vector>

#include "policies/policy.hpp"

namespace slotsim::policies {

struct Lookahead {
  double jobs_so_far = 0;
  double jobs = 0;       // how many to plan for
  double returning = 0;  // the share of the used slots that will be free again by then
};

class HostPrices {
 public:
  HostPrices(const Briefing& briefing, const JobMix& mix, double beta);

  // Call when the mix has changed.
  void read_mix();
  [[nodiscard]] std::int64_t work_of_refresh() const { return work_of_refresh_; }
  void refresh(const Cluster& hosts, const Lookahead& ahead);

  // After a refresh, for a mix that is just so many jobs. Evens out the differences in demand that chance explains.
  void allow_for_chance(const Cluster& hosts, double sample_size);

  [[nodiscard]] double beta() const { return beta_; }
  // The part of `cost` that comes from the host's weight.
  [[nodiscard]] double handicap(HostId host) const { return books_[host].handicap; }
  // An open host's price, less beta log(weight / largest weight). It follows the host's load between refreshes.
  [[nodiscard]] double cost(const Cluster& hosts, HostId host) const {
    Quote& quote = quotes_[host];
    if (quote.used_slots != hosts.used_slots(host)) {
      quote = {hosts.used_slots(host), settled_price(host, room(hosts, host)) + books_[host].handicap};
    }
    return quote.cost;
  }

 private:
  struct Book {
    double handicap = 0;
    double offer_rate = 0;  // slots offered per job, by the mix
    double offer_variance = 0;
    double price = 0;
    double intake = 0;  // slots won per job at that price
  };
  struct Bid {
    double appeal = 0;
    double room = 0;
    double exposure = 0;  // intake per unit of appeal
  };
  struct Quote {
    std::int32_t used_slots = -1;
    double cost = 0;
  };

  [[nodiscard]] double room(const Cluster& hosts, HostId host) const {
    return hosts.free_slots(host) + ahead_.returning * hosts.used_slots(host);
  }
  [[nodiscard]] double settled_price(HostId host, double room) const;
  void spread_types();
  [[nodiscard]] double distrust_of_mix(const Cluster& hosts) const;
  void correct_by_offers(const Cluster& hosts);

  const JobMix& mix_;
  double beta_;
  std::int64_t work_of_refresh_ = 0;
  Lookahead ahead_;
  std::vector<Book> books_;
  std::vector<Bid> bids_;
  mutable std::vector<Quote> quotes_;
};

}  // namespace slotsim::policies
