#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "optimum/bounds/integer_program.hpp"
#include "optimum/bounds/proof.hpp"
#include "optimum/diagrams/diagram_search.hpp"
#include "optimum/schedule/dispatch.hpp"
#include "optimum/schedule/gap_filling.hpp"
#include "optimum/schedule/rounding.hpp"
#include "optimum/search/search.hpp"

namespace slotsim::optimum {
namespace {

constexpr int quick_rounding = 7;  // rounds; mostly enough where jobs take one slot

class SlotSearch {
 public:
  SlotSearch(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap)
      : instance_(relaxation.instance()), relaxation_(relaxation), options_(options), gap_(gap) {}

  void run() {
    if (gap_.is_closed()) {
      return;
    }
    gap_.consider(dispatch(instance_, relaxation_.pools(), everyone(), Starts::early));
    if (!gap_.is_narrow()) {
      search_prices();
    }
    if (relaxation_.has_windows() && !gap_.is_narrow(2)) {
      plan_with_few_starts();
    }
    if (!gap_.is_narrow() && gap_.trails_incumbent() && !uses_activities(instance_)) {
      gap_.consider(fill_gaps(instance_, relaxation_.pools(), everyone(), *options_.incumbent, options_.effort));
    }
    search_patterns(relaxation_, options_, gap_);
    search_cuts(relaxation_, options_, gap_);
    if (!gap_.is_closed()) {
      solve_if_small();
    }
  }

 private:
  [[nodiscard]] Plan everyone() const {
    Plan plan;
    plan.reserve(instance_.jobs.size());
    for (JobId job = 0; job < instance_.jobs.size(); ++job) {
      plan.push_back({instance_.size(job) > 0 ? any_pool : no_pool, instance_.jobs[job].arrival});
    }
    return plan;
  }

  void search_prices() {
    const Packing packing = pack_for_prices(relaxation_, options_.threads);
    PriceSearch search(packing, options_.threads);
    const int rounds = gap_.scaled(16);
    constexpr int first_plan = 4;
    int next_plan = first_plan;
    for (int round = 1; round <= rounds && !gap_.is_narrow(); ++round) {
      search.advance(passes_a_round);
      const bool plans_now = round == next_plan || round == rounds;
      if (plans_now || !relaxation_.has_windows()) {
        gap_.prove(proven_bound(relaxation_, packing, search, options_.threads));
      }
      if (plans_now && !gap_.is_narrow()) {
        const bool takes_pains = round == rounds && !gap_.is_narrow(1.5);
        const int rounding = takes_pains ? std::max(gap_.scaled(40), quick_rounding) : quick_rounding;
        follow(relaxation_.has_windows()
                   ? round_intervals(instance_, packing, search.iterate())
                   : round_points(instance_, packing, search.iterate(), rounding, options_.threads));
        if (round == std::min(first_plan, rounds) && search_diagrams(packing, search)) {
          return;
        }
        next_plan *= 4;
      }
      if (options_.progress) {
        options_.progress(0.9 * round / rounds);
      }
    }
  }

  [[nodiscard]] bool has_unit_jobs() const {
    return std::ranges::all_of(instance_.jobs, [](const Job& job) { return job.slots == 1; });
  }

  // True if they halve the gap, which more prices would not match. Jobs of one slot lose nothing by being divided.
  bool search_diagrams(const Packing& packing, const PriceSearch& prices) {
    if (relaxation_.has_windows() || gap_.is_narrow(1.5) || has_unit_jobs()) {
      return false;
    }
    const double most_nodes = std::clamp(80 * static_cast<double>(packing.columns.size()), 1e6, 6e7);
    const std::optional<Diagrams> diagrams = draw_diagrams(packing, most_nodes * options_.effort);
    if (!diagrams) {
      return false;
    }
    const double gap_before = gap_.upper() - gap_.lower();
    DiagramSearch search(packing, *diagrams, prices);
    const auto sharpen = [&](DiagramSearch::Aim aim, int sweeps, double first_blur, double last_blur) {
      for (int sweep = 1; sweep <= sweeps; ++sweep) {
        search.advance(aim, first_blur * std::pow(last_blur / first_blur, static_cast<double>(sweep) / sweeps));
      }
    };
    sharpen(DiagramSearch::Aim::bound, gap_.scaled(6), 0.35, 0.03);
    gap_.prove(down_to_grain(search.bound() * (1 + 1e-9), relaxation_.grain()));
    sharpen(DiagramSearch::Aim::plan, gap_.scaled(8), 0.55, 0.2);
    const Plan plan = search.plan(instance_);
    gap_.consider(fill_gaps(instance_, relaxation_.pools(), plan,
                            dispatch(instance_, relaxation_.pools(), plan, Starts::early), options_.effort));
    return gap_.upper() - gap_.lower() < gap_before / 2;
  }

  // Intervals blur who fits beside whom, which matters where waits are short.
  void plan_with_few_starts() {
    const double affordable = 1e6 * options_.effort / static_cast<double>(relaxation_.pools().choices());
    const Packing packing =
        pack_some_starts(relaxation_, static_cast<int>(std::clamp(affordable, 1.0, 3.0)), options_.threads);
    PriceSearch search(packing, options_.threads);
    for (int round = 0; round < gap_.scaled(5); ++round) {
      search.advance(passes_a_round);
    }
    follow(round_points(instance_, packing, search.iterate(), quick_rounding, options_.threads));
  }

  void follow(const Plan& plan) {
    const Pools& pools = relaxation_.pools();
    double planned = 0;
    for (JobId job = 0; job < plan.size(); ++job) {
      planned += plan[job].pool == no_pool ? 0 : pools[plan[job].pool].weight * instance_.size(job);
    }
    Schedule schedule = dispatch(instance_, pools, plan, Starts::early);
    if (!relaxation_.has_windows() && value_of(instance_, schedule) >= planned * (1 - 1e-4)) {
      gap_.consider(std::move(schedule));  // the plan already filled what gaps there were
      return;
    }
    gap_.consider(fill_gaps(instance_, pools, plan, std::move(schedule), options_.effort));
    if (!gap_.is_narrow() && longest_wait(instance_) > 0) {
      gap_.consider(
          fill_gaps(instance_, pools, plan, dispatch(instance_, pools, plan, Starts::as_planned), options_.effort));
    }
    if (!gap_.is_narrow()) {
      gap_.consider(fill_gaps(instance_, pools, plan, {}, options_.effort));
    }
  }

  void solve_if_small() {
    // Jobs of one slot make a far easier program. If they fit a pool of equal hosts that never fail, they fit the
    // hosts.
    const std::size_t most_columns = gap_.scaled(has_unit_jobs() ? 400 : 200);
    if (instance_.jobs.size() > 4 * most_columns) {
      return;
    }
    const bool may_merge = has_unit_jobs() && instance_.outages.empty();
    const Relaxation exact(instance_, Pools(instance_, may_merge ? Merging::equal_hosts : Merging::none));
    if (exact.pools().choices() > 4 * most_columns) {
      return;
    }
    const auto packing = exact.has_windows() ? pack_every_start(exact, most_columns) : pack_point_constraints(exact, 1);
    if (!packing || packing->columns.size() > most_columns) {
      return;
    }
    const int most_nodes =
        gap_.scaled(5e4 / static_cast<double>(std::min<std::size_t>(packing->columns.size(), 400) + 20));
    const WholeSolution solution = solve_whole(instance_, *packing, gap_.lower(), exact.grain(), most_nodes);
    gap_.prove(down_to_grain(solution.upper, exact.grain()));
    if (!solution.plan.empty()) {
      Schedule schedule = dispatch(instance_, exact.pools(), solution.plan, Starts::as_planned);
      gap_.consider(fill_gaps(instance_, exact.pools(), solution.plan, std::move(schedule), options_.effort));
    }
  }

  const Instance& instance_;
  const Relaxation& relaxation_;
  const BoundsOptions& options_;
  Gap& gap_;
};

}  // namespace

void search_with_slots(const Relaxation& relaxation, const BoundsOptions& options, Gap& gap) {
  SlotSearch(relaxation, options, gap).run();
}

}  // namespace slotsim::optimum
