#include <algorithm>
#include <map>

#include "optimum/bounds/host_program.hpp"
#include "optimum/bounds/proof.hpp"
#include "optimum/bounds/shape_program.hpp"
#include "optimum/schedule/exchanges.hpp"
#include "optimum/schedule/feasibility.hpp"
#include "optimum/schedule/resource_dispatch.hpp"
#include "optimum/search/search.hpp"

namespace slotsim::optimum {
namespace {

// The resource that earns most at the prices, and the pools where it is at least a tenth as dear as anywhere.
std::optional<Bottleneck> bottleneck_from(const Relaxation& relaxation, const std::vector<double>& rents) {
  const Dimensions& dimensions = *relaxation.dimensions();
  const Pools& pools = relaxation.pools();
  std::map<std::optional<ResourceId>, double> earnings;
  for (std::size_t index = 0; index < rents.size(); ++index) {
    earnings[dimensions.resource(index % dimensions.size())] += rents[index];
  }
  const auto most = std::ranges::max_element(earnings, {}, [](const auto& entry) { return entry.second; });
  if (most == earnings.end() || most->second <= 0) {
    return std::nullopt;
  }
  std::vector<double> prices(pools.size());
  for (std::size_t index = 0; index < rents.size(); ++index) {
    const std::size_t dimension = index % dimensions.size();
    const auto pool = static_cast<PoolId>(index / dimensions.size());
    const double capacity = dimensions.of_pool(pool)[dimension];
    prices[pool] += dimensions.resource(dimension) == most->first && capacity > 0 ? rents[index] / capacity : 0;
  }
  Bottleneck bottleneck{.resource = most->first};
  const double dearest = std::ranges::max(prices);
  for (HostId host = 0; host < relaxation.instance().hosts.size(); ++host) {
    if (pools.of_host(host) != no_pool && prices[pools.of_host(host)] >= dearest / 10) {
      bottleneck.hosts.push_back(host);
    }
  }
  return bottleneck;
}

class ResourceSearch {
 public:
  ResourceSearch(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap)
      : instance_(relaxation.instance()), relaxation_(relaxation), options_(options), gap_(gap) {}

  std::optional<Bottleneck> run() && {
    if (!gap_.is_closed()) {
      search_prices();
    }
    // On a small instance these two cost nothing, and may close the gap.
    const bool is_large = instance_.jobs.size() > 10'000;
    if (!gap_.is_narrow(is_large ? 3 : 0)) {
      follow(guide_without_prices(relaxation_), Starts::early, Fit::tight);
    }
    if (!gap_.is_narrow(is_large ? 2 : 0) && gap_.has_schedule()) {
      gap_.consider(improve_by_exchanges(instance_, gap_.best(), options_.effort));
    }
    search_cuts(relaxation_, options_, gap_);
    if (!gap_.is_closed()) {
      solve_if_small();
    }
    return std::move(bottleneck_);
  }

 private:
  void follow(const Guide& guide, Starts starts, Fit fit) {
    gap_.consider(dispatch_with_resources(relaxation_, guide, starts, fit, options_.effort));
  }

  void search_prices() {
    const Packing packing = pack_for_prices(relaxation_, options_.threads);
    PriceSearch search(packing, options_.threads,
                       is_horizon(instance_) ? solve_by_shapes(instance_, packing, gap_.scaled(5000)) : Iterate{});
    const double total_worth = gap_.upper();
    const int rounds = gap_.scaled(16);
    double before = never;
    for (int round = 1; round <= rounds; ++round) {
      search.advance(passes_a_round);
      if (options_.progress) {
        options_.progress(0.6 * round / rounds);
      }
      // Real hosts lose far more than the last passes would gain.
      if (round % 4 == 0 &&
          std::exchange(before, search.bound()) - search.bound() <= 3e-3 * search.bound() / options_.effort) {
        break;
      }
    }
    const double bound = proven_bound(relaxation_, packing, search, options_.threads);
    gap_.prove(bound);
    if (bound < total_worth * (1 - 1e-9)) {
      bottleneck_ = bottleneck_from(relaxation_, search.rents());
    }
    if (!gap_.is_closed()) {
      follow_prices(packing, search);
    }
  }

  // Each variant suits some instances, and is tried only while the gap is wide enough to be worth the time.
  void follow_prices(const Packing& packing, const PriceSearch& search) {
    const Guide choosy = guide_from_prices(relaxation_, packing, search, 0.97);
    // Under horizon a host that is out of balance stays so.
    follow(choosy, Starts::early, is_horizon(instance_) ? Fit::even : Fit::tight);
    search_patterns(relaxation_, options_, gap_);
    if (!gap_.is_narrow(2) && longest_wait(instance_) > 0) {
      follow(choosy, Starts::as_planned, Fit::tight);
    }
    if (!gap_.is_narrow(2)) {
      follow(guide_from_prices(relaxation_, packing, search, 0), Starts::early, Fit::tight);
    }
  }

  void solve_if_small() {
    const std::size_t most_variables = gap_.scaled(600);
    if (instance_.jobs.size() > most_variables || instance_.total_edges() > 4 * most_variables) {
      return;
    }
    const Relaxation exact(instance_, Pools(instance_, Merging::none));
    auto solution = solve_on_hosts(exact, gap_.lower(), {most_variables, 1.5e5 * options_.effort});
    if (!solution) {
      return;
    }
    gap_.prove(down_to_grain(solution->upper, exact.grain()));
    Schedule& schedule = solution->schedule;
    if (schedule.placements.empty()) {
      return;
    }
    if (!find_fault(instance_, schedule)) {
      gap_.consider(std::move(schedule));
      return;
    }
    // It counts on a retry, on a peak of speed or on room for a job of no length.
    Guide guide = guide_without_prices(exact);
    for (JobId job = 0; job < instance_.jobs.size(); ++job) {
      const Placement& placement = schedule.placements[job];
      guide.plan[job] = {placement.host == no_host ? no_pool : exact.pools().of_host(placement.host), placement.start};
    }
    gap_.consider(dispatch_with_resources(exact, guide, Starts::as_planned, Fit::tight, options_.effort));
  }

  const Instance& instance_;
  const Relaxation& relaxation_;
  const BoundsOptions& options_;
  Gap& gap_;
  std::optional<Bottleneck> bottleneck_;
};

}  // namespace

std::optional<Bottleneck> search_with_resources(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap) {
  return ResourceSearch(relaxation, options, gap).run();
}

}  // namespace slotsim::optimum
