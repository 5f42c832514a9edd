// Fragmentation gradient descent (Weng et al., "Beware of Fragmentation", USENIX ATC 2023): the host and device on
// which the job adds least to the fragment, the part of the packed resource that a typical job could not use.
#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "policies/packing/mix_in_steps.hpp"
#include "policies/packing/packer.hpp"
#include "policies/packing/packing.hpp"
#include "policies/packing/zones.hpp"

namespace slotsim::policies {
namespace {

// The commonest kinds that make up 95% of the jobs, with weights that add up to 1. Of equals, the larger go first.
DemandMix::Kinds typical_kinds(const DemandMix::Kinds& kinds) {
  constexpr double covered_share = 0.95;
  constexpr std::size_t most_kinds = 512;
  std::vector<const DemandMix::Kinds::value_type*> ranked;
  double total = 0;
  for (const auto& entry : kinds) {
    ranked.push_back(&entry);
    total += entry.second;
  }
  std::ranges::sort(ranked, [](const auto* one, const auto* other) {
    return std::tie(other->second, other->first) < std::tie(one->second, one->first);
  });
  DemandMix::Kinds typical;
  double covered = 0;
  for (std::size_t rank = 0; rank < ranked.size() && covered < covered_share * total; ++rank) {
    covered += typical.insert(*ranked[rank]).first->second;
  }
  for (auto& entry : typical) {
    entry.second /= covered;
  }
  return thinned(typical, most_kinds);
}

// The fragment is what is free less what is usable, so a job of size q changes it by (usable before - after) - q.
class Fgd final : public PackingRule {
 public:
  Fgd(const Dimensions& dimensions, std::size_t hosts)
      : dimensions_(dimensions), packed_(*dimensions.packed()), usable_(hosts), left_(dimensions.scored().size()) {}

  void expect(const DemandMix& mix) override {
    const DemandMix::Kinds all = kinds_in_steps(mix, dimensions_);
    const DemandMix::Kinds typical = typical_kinds(all);
    unit_ = packing_unit(all, dimensions_);
    zones_ = Zones(usable_.size(), mix.sets(), sets_in(typical));
    tables_.assign(zones_.size(), {});
    for (std::size_t zone = 0; zone < zones_.size(); ++zone) {
      tables_[zone] = table_of(typical, zones_.sets(zone));
    }
  }

  void enter(HostId host, const Room& room) override {
    count_fitting(host, room, nullptr);
    usable_[host] = usable(room.whole, room.remainders);
  }

  [[nodiscard]] HostCost host_cost(HostId host, const Room& room, const Demand& demand) const override {
    const double size = demand.amounts[packed_];
    if (demand.exclusive) {
      return {cost_of(host, size, 0)};
    }
    count_fitting(host, room, &demand);
    if (!dimensions_.is_share(size)) {
      return {cost_of(host, size, usable(room.whole - size, room.remainders))};
    }
    double gain = room.whole > 0 ? gain_on(room, dimensions_.device(), size) : -never;
    for (const double left : room.remainders) {
      gain = left >= size ? std::max(gain, gain_on(room, left, size)) : gain;
    }
    return {cost_of(host, size, usable(room.whole, room.remainders) + gain)};
  }

  [[nodiscard]] std::pair<double, double> device_cost(HostId host, const Room& room, const Demand& demand,
                                                      double left) const override {
    const double size = demand.amounts[packed_];
    count_fitting(host, room, &demand);
    return {cost_of(host, size, usable(room.whole, room.remainders) + gain_on(room, left, size)), 0};
  }

 private:
  // The typical kinds that ask for the packed resource and are eligible on one zone, by rising size.
  struct Table {
    std::vector<double> sizes{};      // distinct
    std::vector<std::size_t> ends{};  // for each size, where its rows end
    std::vector<double> rows{};       // for each kind its weight, then its demand in each scored dimension
  };

  [[nodiscard]] Table table_of(const DemandMix::Kinds& kinds, const std::vector<SetId>& sets) const {
    std::map<std::pair<double, Amounts>, double> weights;
    for (const auto& [kind, weight] : kinds) {
      if (kind.demands[packed_] > 0 && std::ranges::binary_search(sets, kind.eligible)) {
        weights[{kind.demands[packed_], kind.demands}] += weight;
      }
    }
    Table table;
    for (const auto& [kind, weight] : weights) {
      if (table.sizes.empty() || table.sizes.back() != kind.first) {
        table.sizes.push_back(kind.first);
        table.ends.emplace_back();
      }
      table.rows.push_back(weight);
      for (const std::size_t dimension : dimensions_.scored()) {
        table.rows.push_back(kind.second[dimension]);
      }
      table.ends.back() = table.rows.size();
    }
    return table;
  }

  // Finds the kinds that the host's other dimensions hold, after `taken` if that is not null.
  void count_fitting(HostId host, const Room& room, const Demand* taken) const {
    for (std::size_t at = 0; at < left_.size(); ++at) {
      const std::size_t dimension = dimensions_.scored()[at];
      left_[at] = room.stocks[dimension].free - (taken == nullptr ? 0 : taken->amounts[dimension]);
    }
    table_ = &tables_[zones_.of(host)];
    fitting_.resize(table_->sizes.size() + 1);
    const double* rows = table_->rows.data();
    std::size_t row = 0;
    double weight = 0;
    for (std::size_t size = 0; size < table_->sizes.size(); ++size) {
      for (; row < table_->ends[size]; row += 1 + left_.size()) {
        bool fits = true;
        for (std::size_t at = 0; at < left_.size(); ++at) {
          fits &= rows[row + 1 + at] <= left_[at];
        }
        weight += static_cast<double>(fits) * rows[row];
      }
      fitting_[size + 1] = weight;
    }
  }

  // Of one device's remainder, or of all untouched devices together, after `count_fitting`.
  [[nodiscard]] double usable(double amount) const {
    return amount <= 0 ? 0 : amount * fitting_[std::ranges::upper_bound(table_->sizes, amount) - table_->sizes.begin()];
  }
  [[nodiscard]] double usable(double whole, const std::vector<double>& remainders) const {
    double sum = usable(whole);
    for (const double left : remainders) {
      sum += usable(left);
    }
    return sum;
  }
  [[nodiscard]] double gain_on(const Room& room, double left, double share) const {
    const double lost = dimensions_.is_share(left) ? usable(left) : usable(room.whole) - usable(room.whole - left);
    return usable(left - share) - lost;
  }

  // The paper's code rounds its score down, and without the ties that this makes the policy packs less well.
  [[nodiscard]] double cost_of(HostId host, double size, double usable_after) const {
    constexpr double rounding = 1e-11;
    const double growth = (usable_[host] - usable_after - size) / unit_;
    return -std::floor(100 / (1 + std::exp(growth)) + rounding);
  }

  Dimensions dimensions_;
  std::size_t packed_;
  double unit_ = 1;
  Zones zones_;
  std::vector<Table> tables_;   // by zone
  std::vector<double> usable_;  // by host

  mutable std::vector<double> left_;
  mutable const Table* table_ = nullptr;
  mutable std::vector<double> fitting_;  // entry i: the weight of the kinds that fit and have one of the first i sizes
};

}  // namespace

std::unique_ptr<Policy> make_fgd(RecordedBriefing& briefing) {
  const Dimensions dimensions(briefing, Dimensions::Packs::objective);
  return make_packer(briefing, dimensions, std::make_unique<Fgd>(dimensions, briefing.host_count()));
}

}  // namespace slotsim::policies
