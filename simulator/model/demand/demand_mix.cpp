#include "model/demand/demand_mix.hpp"

#include <cmath>
#include <tuple>
#include <utility>

#include "model/resources.hpp"

namespace slotsim {

bool JobKind::operator<(const JobKind& other) const {
  return std::tie(demands, eligible, parts) < std::tie(other.demands, other.eligible, other.parts);
}

void DemandMix::add(SetId eligible, std::int32_t slots, std::int32_t nodes, std::span<const double> totals,
                    double weight) {
  if (weight <= 0) {
    return;
  }
  JobKind kind{.eligible = eligible, .parts = nodes == any_nodes ? slots : nodes};
  kind.demands.reserve(1 + totals.size());
  kind.demands.push_back(static_cast<double>(slots) / kind.parts);
  for (const double total : totals) {
    kind.demands.push_back(total / kind.parts);
  }
  kinds_[std::move(kind)] += weight;
}

void DemandMix::thin(std::size_t most) { kinds_ = thinned(kinds_, most); }

DemandMix::Kinds thinned(const DemandMix::Kinds& kinds, std::size_t most) {
  if (kinds.size() <= most) {
    return kinds;
  }
  double step = 0;
  for (const auto& [kind, weight] : kinds) {
    step += weight / static_cast<double>(most);
  }
  DemandMix::Kinds sample;
  double steps = 0.5;
  for (const auto& [kind, weight] : kinds) {
    steps += weight / step;
    if (const double whole = std::floor(steps); whole > 0) {
      sample.emplace_hint(sample.end(), kind, whole * step);
      steps -= whole;
    }
  }
  return sample;
}

}  // namespace slotsim
