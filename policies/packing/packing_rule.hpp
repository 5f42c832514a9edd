// What a packing policy has to say: the cost of a job on a host. The cheapest host gets the job.
//
// A cost has three terms, so that CostIndex can keep most of it from one job to the next:
//   - the host's own, which changes only with that host's room and with the mix;
//   - that of a lane, a number that the rule gives to the choices that share some figure of the whole cluster;
//   - that of the host's zone, which is the same on all the hosts that no eligible set of the mix tells apart.
#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <utility>

#include "model/demand/demand_mix.hpp"
#include "policies/packing/dimensions.hpp"

namespace slotsim::policies {

struct HostCost {
  double own = 0;
  std::uint32_t lane = 0;
};

// Orders hosts alike whether they are met one by one or taken from an index, however the sums round.
struct HostChoice {
  double cost = never;
  double own = never;
  HostId host = no_host;

  bool operator<(const HostChoice& other) const {
    return std::tie(cost, own, host) < std::tie(other.cost, other.own, other.host);
  }
};

class PackingRule {
 public:
  virtual ~PackingRule() = default;

  // `room` holds the demand.
  [[nodiscard]] virtual HostCost host_cost(HostId host, const Room& room, const Demand& demand) const = 0;
  [[nodiscard]] virtual double lane_cost(std::uint32_t /*lane*/) const { return 0; }
  [[nodiscard]] virtual double zone_cost(HostId /*host*/, const Demand& /*demand*/) const { return 0; }
  // For a share of the packed resource, on a device that has so much `left`. The first of the least is taken.
  [[nodiscard]] virtual std::pair<double, double> device_cost(HostId /*host*/, const Room& /*room*/,
                                                              const Demand& /*demand*/, double left) const {
    return {left, 0};
  }
  // The figure that --explain shows.
  [[nodiscard]] virtual double score(double cost) const { return -cost; }

  // Comes before the first job, and again whenever more of the mix has been learned. The rule then counts no host
  // until `enter` brings each in again.
  virtual void expect(const DemandMix& /*mix*/) {}
  // Around each change of a host's room.
  virtual void leave(HostId /*host*/, const Room& /*room*/) {}
  virtual void enter(HostId /*host*/, const Room& /*room*/) {}
};

}  // namespace slotsim::policies
