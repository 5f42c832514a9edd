// Puts a job where it takes least from what the jobs to come can use of the packed resource. That resource is stranded
// in remainders that no share fills, on hosts that run out of something else, and on hosts that the jobs may not use.
#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "policies/packing/mix_in_steps.hpp"
#include "policies/packing/packer.hpp"
#include "policies/packing/packing.hpp"
#include "policies/packing/remainder_worth.hpp"
#include "policies/packing/zones.hpp"

namespace slotsim::policies {
namespace {

// A host is short of another resource once it has less than this part of what the mix would use there.
constexpr double enough_of_the_mean = 0.75;
// How far that need may stray, per square root of the host's worth.
constexpr double spread_of_need = 0.25;
constexpr double price_of_scarcity = 0.5;
// Times the part of the demand that comes in pieces of more than one unit.
constexpr double price_of_empty_host = 0.05;

// The price of a unit on each zone: high where the jobs that can go nowhere else ask for much of what is left.
class ZonePrices {
 public:
  // `asked` has the part of the demand that is tied to each set.
  void expect(std::size_t hosts, const EligibleSets& sets, const std::map<SetId, double>& asked) {
    std::vector<SetId> used;
    markets_.assign(sets.size(), {});
    for (const auto& [set, share] : asked) {
      used.push_back(set);
      markets_[set].demand = share;
    }
    zones_ = Zones(hosts, sets, used);
    quotes_.assign(zones_.size(), {});
    total_supply_ = 0;
  }

  void add_supply(HostId host, double worth) {
    ++changes_;
    total_supply_ += worth;
    for (const SetId set : zones_.sets(zones_.of(host))) {
      markets_[set].supply += worth;
    }
  }

  [[nodiscard]] double on(HostId host) const {
    Quote& quote = quotes_[zones_.of(host)];
    if (quote.at != changes_) {
      quote = {changes_, 0};
      for (const SetId set : zones_.sets(zones_.of(host))) {
        quote.price += price_of_scarcity * markets_[set].demand * total_supply_ / (1 + markets_[set].supply);
      }
    }
    return quote.price;
  }

 private:
  struct Market {
    double demand = 0;
    double supply = 0;
  };
  struct Quote {
    std::uint64_t at = 0;
    double price = 0;
  };

  Zones zones_;
  std::vector<Market> markets_;  // by set
  double total_supply_ = 0;
  std::uint64_t changes_ = 0;
  mutable std::vector<Quote> quotes_;
};

// A share's lane is what it does to a device.
struct DeviceStep {
  static constexpr std::uint32_t levels = 1024;

  std::uint32_t from;
  std::uint32_t to;
  bool on_empty_host;

  [[nodiscard]] std::uint32_t lane() const { return (from * levels + to) * 2 + (on_empty_host ? 1 : 0); }
  [[nodiscard]] static DeviceStep of(std::uint32_t lane) {
    return {lane / 2 / levels, lane / 2 % levels, lane % 2 == 1};
  }
};

class LeastStranding final : public PackingRule {
 public:
  LeastStranding(const Dimensions& dimensions, std::size_t hosts, double devices)
      : dimensions_(dimensions), packed_(*dimensions.packed()), remainders_(devices), standings_(hosts) {}

  void expect(const DemandMix& mix) override {
    const DemandMix::Kinds kinds = kinds_in_steps(mix, dimensions_);
    unit_ = packing_unit(kinds, dimensions_);
    double jobs = 0;
    Amounts asked(dimensions_.size());
    for (const auto& [kind, weight] : kinds) {
      const double counted = kind.demands[packed_] > 0 ? weight : 0;
      jobs += counted;
      for (std::size_t dimension = 0; dimension < asked.size(); ++dimension) {
        asked[dimension] += counted * kind.demands[dimension];
      }
    }
    units_fed_.clear();
    for (const std::size_t dimension : dimensions_.scored()) {
      if (asked[dimension] > 0) {
        units_fed_.emplace_back(dimension, asked[packed_] / unit_ / asked[dimension]);
      }
    }
    expect_sizes(mix.sets(), kinds, jobs, asked[packed_]);
  }

  void leave(HostId host, const Room& room) override { count(host, room, -1); }

  void enter(HostId host, const Room& room) override {
    double worth = room.whole / unit_;
    for (const double left : room.remainders) {
      worth += remainders_.plain(level_of(left));
    }
    standings_[host] = {worth, stranded(worth, room, nullptr)};
    count(host, room, 1);
  }

  [[nodiscard]] HostCost host_cost(HostId host, const Room& room, const Demand& demand) const override {
    const Standing& before = standings_[host];
    const double size = demand.amounts[packed_];
    if (demand.exclusive) {
      return {before.worth - before.stranded};
    }
    const double fixed = (room.is_empty() ? empty_host_cost_ : 0) - before.stranded;
    if (!dimensions_.is_share(size)) {
      return {fixed + stranded(before.worth - size / unit_, room, &demand) + size / unit_};
    }
    std::pair<double, double> best = room.whole > 0 ? loss_on(unit_, size) : std::pair(never, never);
    for (const double left : room.remainders) {
      best = left >= size ? std::min(best, loss_on(left, size)) : best;
    }
    const auto [loss, left] = best;
    return {fixed + stranded(before.worth - loss, room, &demand),
            DeviceStep{level_of(left), level_of(left - size), room.is_empty()}.lane()};
  }

  // An empty host is not broken into just to stock up on remainders.
  [[nodiscard]] double lane_cost(std::uint32_t lane) const override {
    const DeviceStep step = DeviceStep::of(lane);
    const double kept = remainders_.in_stock(step.to, 1);
    return remainders_.in_stock(step.from, 0) -
           (step.on_empty_host ? std::min(kept, remainders_.plain(step.to)) : kept);
  }

  [[nodiscard]] double zone_cost(HostId host, const Demand& demand) const override {
    return prices_.on(host) * demand.amounts[packed_] / unit_;
  }

  [[nodiscard]] std::pair<double, double> device_cost(HostId /*host*/, const Room& /*room*/, const Demand& demand,
                                                      double left) const override {
    return loss_on(left, demand.amounts[packed_]);
  }

  [[nodiscard]] double score(double cost) const override { return cost; }

 private:
  struct Standing {
    double worth = 0;
    double stranded = 0;
  };

  void expect_sizes(const EligibleSets& sets, const DemandMix::Kinds& kinds, double jobs, double asked) {
    std::map<std::uint32_t, double> shares;
    std::map<SetId, double> tied;
    empty_host_cost_ = 0;
    for (const auto& [kind, weight] : kinds) {
      const double size = kind.demands[packed_];
      if (dimensions_.is_share(size)) {
        shares[std::max(level_of(size), 1U)] += weight / jobs;
      }
      if (size > unit_) {
        empty_host_cost_ += price_of_empty_host * weight * size / asked;
      }
      if (size > 0 && sets[kind.eligible].size() < standings_.size()) {
        tied[kind.eligible] += weight * size / asked;
      }
    }
    remainders_.expect(shares);
    prices_.expect(standings_.size(), sets, tied);
  }

  void count(HostId host, const Room& room, int change) {
    prices_.add_supply(host, change * standings_[host].worth);
    for (const double left : room.remainders) {
      remainders_.count(level_of(left), change);
    }
  }

  [[nodiscard]] std::uint32_t level_of(double left) const { return RemainderWorth::level_of(left, unit_); }

  // Of equal losses, the fuller device comes first.
  [[nodiscard]] std::pair<double, double> loss_on(double left, double share) const {
    return {remainders_.plain(level_of(left)) - remainders_.plain(level_of(left - share)), left};
  }

  // The part of a host's worth that its scarcest other resource will not feed, after `taken` if that is not null: a
  // shortfall, with its corner rounded off for the chance in the jobs to come.
  [[nodiscard]] double stranded(double worth, const Room& room, const Demand* taken) const {
    constexpr double rounding = 1e-9;
    double fed = never;
    for (const auto& [dimension, units] : units_fed_) {
      if (const Room::Stock& stock = room.stocks[dimension]; stock.capacity > 0) {
        fed = std::min(fed, (stock.free - (taken == nullptr ? 0 : taken->amounts[dimension])) * units);
      }
    }
    if (worth < rounding || fed == never) {
      return 0;
    }
    const double shortfall = enough_of_the_mean * worth - fed;
    return (shortfall + std::sqrt(shortfall * shortfall + spread_of_need * spread_of_need * worth)) / 2;
  }

  Dimensions dimensions_;
  std::size_t packed_;
  double unit_ = 1;
  // For each other dimension, the units of the packed resource that go with one step of it in the mix.
  std::vector<std::pair<std::size_t, double>> units_fed_;
  double empty_host_cost_ = 0;
  RemainderWorth remainders_;
  ZonePrices prices_;
  std::vector<Standing> standings_;
};

}  // namespace

std::unique_ptr<Policy> make_least_stranding(RecordedBriefing& briefing) {
  const Dimensions dimensions(briefing, Dimensions::Packs::objective);
  double devices = 0;
  for (HostId host = 0; host < briefing.host_count() && dimensions.device() > 0; ++host) {
    devices += static_cast<double>(briefing.host_capacities(host)[*dimensions.packed() - 1]) / dimensions.device();
  }
  return make_packer(briefing, dimensions,
                     std::make_unique<LeastStranding>(dimensions, briefing.host_count(), devices));
}

}  // namespace slotsim::policies
