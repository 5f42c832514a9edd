// kube-scheduler's three scores, and the dot product as Weng et al. ran it there. Each is a whole number from 0 to 100,
// and the many ties that this makes are part of how they behave.
#include <algorithm>
#include <cmath>
#include <utility>

#include "policies/options.hpp"
#include "policies/packing/packer.hpp"
#include "policies/packing/packing.hpp"

namespace slotsim::policies {
namespace {

// A score that is whole on paper must not lose a point to rounding.
double whole_points(double score) { return std::floor(score + 1e-11); }

// The mean of `figure(share in use with the job)` over the scored dimensions that the host has.
template <typename Figure>
double mean_over_shares(const std::vector<std::size_t>& scored, const Room& room, const Demand& demand, Figure figure) {
  double sum = 0;
  double count = 0;
  for (const std::size_t dimension : scored) {
    if (const Room::Stock& stock = room.stocks[dimension]; stock.capacity > 0) {
      sum += figure((stock.capacity - stock.free + demand.amounts[dimension]) / stock.capacity);
      ++count;
    }
  }
  return count == 0 ? 0 : sum / count;
}

double least_allocated(const std::vector<std::size_t>& scored, const Room& room, const Demand& demand) {
  return mean_over_shares(scored, room, demand, [](double share) { return whole_points(100 * (1 - share)); });
}

double most_allocated(const std::vector<std::size_t>& scored, const Room& room, const Demand& demand) {
  return mean_over_shares(scored, room, demand, [](double share) { return whole_points(100 * share); });
}

double balanced_allocation(const std::vector<std::size_t>& scored, const Room& room, const Demand& demand) {
  const double mean = mean_over_shares(scored, room, demand, [](double share) { return share; });
  const double variance =
      mean_over_shares(scored, room, demand, [&](double share) { return (share - mean) * (share - mean); });
  return 100 * (1 - std::sqrt(variance));
}

template <auto points>
class ShareScore final : public PackingRule {
 public:
  explicit ShareScore(const Dimensions& dimensions) : scored_(dimensions.scored()) {}

  [[nodiscard]] HostCost host_cost(HostId /*host*/, const Room& room, const Demand& demand) const override {
    return {-whole_points(points(scored_, room, demand))};
  }

 private:
  std::vector<std::size_t> scored_;
};

class DotProduct final : public PackingRule {
 public:
  DotProduct(const Dimensions& dimensions, const std::vector<Room>& rooms) {
    for (const std::size_t dimension : dimensions.scored()) {
      double largest = 0;
      for (const Room& room : rooms) {
        largest = std::max(largest, room.stocks[dimension].capacity);
      }
      if (largest > 0) {
        largest_.emplace_back(dimension, largest);
      }
    }
  }

  [[nodiscard]] HostCost host_cost(HostId /*host*/, const Room& room, const Demand& demand) const override {
    double mean = 0;
    for (const auto& [dimension, largest] : largest_) {
      mean += room.stocks[dimension].free * demand.amounts[dimension] /
              (largest * largest * static_cast<double>(largest_.size()));
    }
    return {-whole_points(100 * (1 - mean))};
  }

 private:
  std::vector<std::pair<std::size_t, double>> largest_;  // each scored dimension, and the most that a host has of it
};

template <auto points>
std::unique_ptr<Policy> make_share_score(RecordedBriefing& briefing, const Dimensions& dimensions) {
  return make_packer(briefing, dimensions, std::make_unique<ShareScore<points>>(dimensions));
}

}  // namespace

std::unique_ptr<Policy> make_least_allocated(RecordedBriefing& briefing) {
  return make_share_score<least_allocated>(briefing, {briefing, Dimensions::Packs::nothing});
}

std::unique_ptr<Policy> make_most_allocated(RecordedBriefing& briefing) {
  return make_share_score<most_allocated>(briefing, {briefing, Dimensions::Packs::nothing});
}

std::unique_ptr<Policy> make_balanced_allocation(RecordedBriefing& briefing) {
  const Dimensions dimensions(briefing, Dimensions::Packs::nothing);
  if (dimensions.scored().size() < 2) {
    throw InputError(briefing.spec().place,
                     "policy '" + title_of(briefing.spec()) + "' balances slots and resources against each other, " +
                         (dimensions.size() < 2 ? "so it needs 'resources', such as 'resources: {memory: amount}'"
                                                : "so 'ignore' must leave two of them"));
  }
  return make_share_score<balanced_allocation>(briefing, dimensions);
}

std::unique_ptr<Policy> make_dot_product(RecordedBriefing& briefing) {
  const Dimensions dimensions(briefing, Dimensions::Packs::nothing);
  return make_packer(briefing, dimensions, std::make_unique<DotProduct>(dimensions, dimensions.empty_rooms(briefing)));
}

}  // namespace slotsim::policies
