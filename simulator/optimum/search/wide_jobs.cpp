// The steps for jobs that do not divide well, which the searches with slots and with resources share.
#include <utility>

#include "optimum/bounds/host_cuts.hpp"
#include "optimum/bounds/proof.hpp"
#include "optimum/patterns/bin_bound.hpp"
#include "optimum/patterns/repacking.hpp"
#include "optimum/search/search.hpp"

namespace slotsim::optimum {

void search_patterns(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap) {
  // These cost little beside the prices, and so aim at half the usual gap.
  if (!is_horizon(relaxation.instance()) || gap.is_narrow(0.5)) {
    return;
  }
  gap.prove(down_to_grain(bound_with_bins(relaxation, gap.scaled(12'000)), relaxation.grain()));
  if (gap.is_narrow(0.5) || !gap.has_schedule()) {
    return;
  }
  // Rounding to whole hosts loses a little more.
  const double enough = gap.upper() * (1 - 0.003 / options.effort);
  if (auto packed = repack(relaxation.instance(), gap.best(), enough, options.effort)) {
    gap.consider(std::move(*packed));
  }
}

void search_cuts(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap) {
  if (gap.is_narrow(2)) {
    return;
  }
  HostCuts cuts(relaxation);
  if (cuts.size() == 0) {
    return;
  }
  const Relaxation tighter(relaxation, std::move(cuts));
  const Packing packing = pack_for_prices(tighter, options.threads);
  PriceSearch search(packing, options.threads);
  double before = never;
  for (int round = 1; round <= gap.scaled(16); ++round) {
    search.advance(passes_a_round);
    if (round % 4 == 0 &&
        std::exchange(before, search.bound()) - search.bound() <= 3e-3 * search.bound() / options.effort) {
      break;
    }
  }
  gap.prove(proven_bound(tighter, packing, search, options.threads));
}

}  // namespace slotsim::optimum
