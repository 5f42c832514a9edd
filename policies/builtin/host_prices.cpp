#include "policies/builtin/host_prices.hpp"

#include <algorithm>
#include <cmath>

namespace slotsim::policies {
namespace {

constexpr double highest_price = 60;       // a host this dear fills whatever happens
constexpr double highest_handicap = 400;   // keeps every appeal above zero
constexpr std::int64_t work_of_host = 24;  // in edges of the mix

// The u with u + log u = x, to about six digits.
double wright_omega(double x) {
  if (x < -14) {
    return std::exp(x);
  }
  double u = x > 1 ? x - std::log(x) : 1 / (1 + std::exp(-x));
  for (int step = 0; step < 2; ++step) {
    u *= (1 + x - std::log(u)) / (1 + u);
  }
  return u;
}

}  // namespace

HostPrices::HostPrices(const Briefing& briefing, const JobMix& mix, double beta)
    : mix_(mix), beta_(beta), books_(briefing.host_count()), bids_(books_.size()), quotes_(books_.size()) {
  // When slots return, a job holds its slot for longer than the lookahead, so a price understates what it blocks.
  // Weights count for less to match; a third did best on loads from light to heavy.
  const double weight_power = briefing.capacity() == Capacity::horizon ? beta : beta / 3;
  double heaviest = 0;
  for (HostId host = 0; host < books_.size(); ++host) {
    heaviest = std::max(heaviest, briefing.host(host).weight);
  }
  for (HostId host = 0; host < books_.size() && heaviest > 0; ++host) {
    books_[host].handicap = std::min(weight_power * std::log(heaviest / briefing.host(host).weight), highest_handicap);
  }
  read_mix();
}

void HostPrices::read_mix() {
  for (Book& book : books_) {
    book.offer_rate = book.offer_variance = 0;
  }
  work_of_refresh_ = 1 + work_of_host * std::ssize(books_);
  for (const JobType& type : mix_.types) {
    work_of_refresh_ += 2 + std::ssize(type.hosts);
    for (const HostId host : type.hosts) {
      books_[host].offer_rate += type.share * type.slots;
      books_[host].offer_variance += type.share * type.slots * type.slots;
    }
  }
}

// Solves z = beta f(z)^sqrt(room), taking the inflow to fall as exp(-z). It really falls more slowly, so the step never
// overshoots, however steep the power.
double HostPrices::settled_price(HostId host, double room) const {
  const Book& book = books_[host];
  const double inflow = book.intake * ahead_.jobs;
  if (inflow <= 0) {
    return 0;
  }
  const double power = std::sqrt(room);
  return wright_omega(std::log(power * beta_) + power * (std::log(inflow / room) + book.price)) / power;
}

void HostPrices::refresh(const Cluster& hosts, const Lookahead& ahead) {
  ahead_ = ahead;
  for (HostId host = 0; host < books_.size(); ++host) {
    Bid& bid = bids_[host] = {.room = room(hosts, host)};
    if (bid.room > 0) {
      Book& book = books_[host];
      book.price = std::min(settled_price(host, bid.room), highest_price);
      bid.appeal = std::exp(-book.price - book.handicap);
    }
  }
  spread_types();
  for (HostId host = 0; host < books_.size(); ++host) {
    books_[host].intake = bids_[host].appeal * bids_[host].exposure;
    quotes_[host] = {};
  }
  correct_by_offers(hosts);
}

void HostPrices::spread_types() {
  for (const JobType& type : mix_.types) {
    const double least_room = type.slots - 1;
    double appeal = 0;
    for (const HostId host : type.hosts) {
      appeal += bids_[host].room > least_room ? bids_[host].appeal : 0;
    }
    if (appeal > 0) {
      const double exposure = type.share * type.slots / appeal;
      for (const HostId host : type.hosts) {
        bids_[host].exposure += bids_[host].room > least_room ? exposure : 0;
      }
    }
  }
}

// The part of the gap between expected and real offers that chance does not explain (James and Stein's shrinkage).
double HostPrices::distrust_of_mix(const Cluster& hosts) const {
  double by_chance = 0;
  double seen = 0;
  for (HostId host = 0; host < books_.size(); ++host) {
    const double gap = static_cast<double>(hosts.offers(host)) - books_[host].offer_rate * ahead_.jobs_so_far;
    seen += gap * gap;
    by_chance += books_[host].offer_variance * ahead_.jobs_so_far;
  }
  return seen > by_chance && ahead_.jobs_so_far > 0 ? 1 - by_chance / seen : 0;
}

// A mix may be a thin sample, or out of date. So far as it is, a host's intake comes from the offers that it has really
// had, won against the rivals of an average job.
void HostPrices::correct_by_offers(const Cluster& hosts) {
  const double distrust = distrust_of_mix(hosts);
  if (distrust == 0) {
    return;
  }
  double offered = 0;
  double won = 0;
  double log_appeal = 0;
  for (HostId host = 0; host < books_.size(); ++host) {
    if (bids_[host].room > 0) {
      offered += books_[host].offer_rate;
      won += books_[host].intake;
      log_appeal += books_[host].offer_rate * std::log(bids_[host].appeal);
    }
  }
  if (won == 0) {
    return;
  }
  const double rivals = std::max(offered / won - 1, 0.0) * std::exp(log_appeal / offered);
  for (HostId host = 0; host < books_.size(); ++host) {
    if (const double appeal = bids_[host].appeal; appeal > 0) {
      const double offer_rate = static_cast<double>(hosts.offers(host)) / ahead_.jobs_so_far;
      books_[host].intake = std::lerp(books_[host].intake, offer_rate * appeal / (appeal + rivals), distrust);
    }
  }
}

// The same shrinkage, here towards a demand in step with each host's slots.
void HostPrices::allow_for_chance(const Cluster& hosts, double sample_size) {
  double slots = 0;
  double offered = 0;
  double won = 0;
  double appeal_of_slots = 0;
  for (HostId host = 0; host < books_.size(); ++host) {
    slots += hosts.slots(host);
    offered += books_[host].offer_rate;
    won += books_[host].intake;
    appeal_of_slots += bids_[host].appeal * hosts.slots(host);
  }
  if (appeal_of_slots == 0) {
    return;
  }
  double by_chance = 0;
  double seen = 0;
  for (HostId host = 0; host < books_.size(); ++host) {
    const double size = std::max(hosts.slots(host), 1);
    const double gap = books_[host].offer_rate - offered / slots * hosts.slots(host);
    seen += gap * gap / size;
    by_chance += books_[host].offer_variance / sample_size / size;
  }
  const double chance = seen > by_chance ? by_chance / seen : 1;
  for (HostId host = 0; host < books_.size(); ++host) {
    const double even_intake = won * (bids_[host].appeal * hosts.slots(host) / appeal_of_slots);
    books_[host].intake = std::lerp(books_[host].intake, even_intake, chance);
  }
}

}  // namespace slotsim::policies
