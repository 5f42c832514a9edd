#include "optimum/patterns/bin_bound.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "optimum/patterns/growing_program.hpp"
#include "optimum/patterns/kinds.hpp"

namespace slotsim::optimum {
namespace {

using Entries = std::vector<GrowingProgram::Entry>;

// Rounded down, so that sizes that fit a bin together still fit its steps.
int steps_of(Quantity size, Quantity bin, int steps) {
  __extension__ using Wide = __int128;
  return static_cast<int>(static_cast<Wide>(size) * steps / bin);
}

// The bins of one resource in one pool.
struct Bins {
  int steps = 0;                     // of one bin
  int row = 0;                       // counts the bins
  std::map<int, int> row_of_size{};  // by steps
};

// Some jobs on a pool.
struct Use {
  std::size_t kind;
  double worth;
  Entries entries;  // but for the kind's own row
};

class BinProgram {
 public:
  // A kind's row has its number.
  BinProgram(const Relaxation& relaxation, JobKinds kinds)
      : instance_(relaxation.instance()), relaxation_(relaxation), kinds_(std::move(kinds)) {
    std::vector<std::vector<Use>> uses(relaxation.pools().size());
    for (std::size_t kind = 0; kind < kinds_.size(); ++kind) {
      add_row(static_cast<double>(kinds_[kind].size()));
      relaxation.for_each_option(kinds_[kind][0], [&](const Option& option) {
        uses[option.pool].push_back({kind, option.worth, {}});
      });
    }
    for (PoolId pool = 0; pool < uses.size(); ++pool) {
      if (uses[pool].empty()) {
        continue;
      }
      add_totals(pool, uses[pool]);
      add_bins(pool, std::nullopt, uses[pool]);
      for (ResourceId id = 0; id < instance_.resources.size(); ++id) {
        add_bins(pool, id, uses[pool]);
      }
      uses_.insert(uses_.end(), uses[pool].begin(), uses[pool].end());
    }
  }

  [[nodiscard]] double solve(std::size_t most_rows) const {
    constexpr int most_rounds = 40;
    if (bins_.empty() || limits_.size() > most_rows) {
      return never;
    }
    GrowingProgram program(limits_, std::ranges::max(uses_, {}, &Use::worth).worth);
    for (Use use : uses_) {
      use.entries.push_back({static_cast<int>(use.kind), 1});
      program.add_column(use.worth, std::move(use.entries));
    }
    for (const Bins& bins : bins_) {
      for (const auto& [size, row] : bins.row_of_size) {
        const int copies = bins.steps / size;
        program.add_column(0, {{bins.row, 1}, {row, -1.0 * copies}});
      }
    }
    double bound = never;
    std::vector<double> prices(limits_.size());
    for (int round = 0; round < most_rounds && program.solve(); ++round) {
      for (int row = 0; row < std::ssize(prices); ++row) {
        prices[row] = program.price(row);
      }
      for (const Bins& bins : bins_) {
        price_bins(bins, prices, program);
      }
      bound = std::min(bound, bound_at(prices));
      if (bound <= program.worth() * (1 + 1e-6)) {
        break;
      }
    }
    return bound * (1 + 1e-9);
  }

 private:
  int add_row(double limit) {
    limits_.push_back(limit);
    return static_cast<int>(limits_.size()) - 1;
  }

  void add_totals(PoolId pool, std::vector<Use>& uses) {
    const auto& dimensions = relaxation_.dimensions();
    const int first = static_cast<int>(limits_.size());
    if (dimensions) {
      std::ranges::copy(dimensions->of_pool(pool), std::back_inserter(limits_));
    } else {
      add_row(static_cast<double>(relaxation_.pools()[pool].slots));
    }
    for (Use& use : uses) {
      const JobId job = kinds_[use.kind][0];
      std::vector<double> demands(dimensions ? 0 : 1, 1);
      if (dimensions) {
        dimensions->append_demands(job, pool, relaxation_.pools(), demands);
      }
      for (int index = 0; index < std::ssize(demands); ++index) {
        use.entries.push_back({first + index, demands[index] * instance_.jobs[job].slots});
      }
    }
  }

  // Jobs on several hosts count only in the totals.
  [[nodiscard]] Quantity size_of(const Use& use, std::optional<ResourceId> resource) const {
    const JobId job = kinds_[use.kind][0];
    const Shape shape = instance_.shape(job);
    return shape.nodes != 1 ? 0 : resource ? shape.demands[*resource] : instance_.jobs[job].slots;
  }

  // Small jobs fill a host well enough, and their rows would only slow the program.
  [[nodiscard]] bool are_wide(std::span<const Use> uses, std::optional<ResourceId> resource, Quantity bin) const {
    double all = 0;
    double wide = 0;
    for (const Use& use : uses) {
      const Quantity size = size_of(use, resource);
      const double taken = static_cast<double>(size) * static_cast<double>(kinds_[use.kind].size());
      all += taken;
      wide += size > bin / 4 && size < bin ? taken : 0;
    }
    return wide > all / 4;
  }

  void add_bins(PoolId id, std::optional<ResourceId> resource, std::vector<Use>& uses) {
    constexpr std::size_t most_sizes = 60;
    const Pool& pool = relaxation_.pools()[id];
    const bool has_devices = resource && instance_.resources[*resource].has_devices();
    const Quantity bin = has_devices ? instance_.resources[*resource].scale
                         : resource  ? pool.most[*resource]
                                     : pool.largest;
    std::set<Quantity> sizes;
    for (const Use& use : uses) {
      if (const Quantity size = size_of(use, resource); size > 0 && size < bin) {
        sizes.insert(size);
      }
    }
    if (sizes.empty() || (!has_devices && !are_wide(uses, resource, bin))) {
      return;
    }
    Quantity count = 0;
    for (const HostId host : pool.hosts) {
      count += has_devices ? instance_.capacity(host)[*resource] / bin : 1;
    }
    Bins bins{.steps = static_cast<int>(std::min<Quantity>(bin, sizes.size() > most_sizes ? 120 : 1000)),
              .row = add_row(static_cast<double>(count))};
    for (Use& use : uses) {
      const Quantity size = size_of(use, resource);
      if (const Quantity whole = size / bin; whole > 0) {
        use.entries.push_back({bins.row, static_cast<double>(whole)});
      } else if (const int steps = steps_of(size, bin, bins.steps); steps > 0) {
        const auto [place, is_new] = bins.row_of_size.try_emplace(steps);
        place->second = is_new ? add_row(0) : place->second;
        use.entries.push_back({place->second, 1});
      }
    }
    bins_.push_back(std::move(bins));
  }

  // Raises the bins' price to that of their dearest pattern, and gives the program each size's dearest one.
  static void price_bins(const Bins& bins, std::vector<double>& prices, GrowingProgram& program) {
    std::vector<double> dearest(bins.steps + 1);  // by room
    std::vector<int> last_size(bins.steps + 1);
    for (const auto& [size, row] : bins.row_of_size) {
      for (int room = size; room <= bins.steps; ++room) {
        if (const double price = dearest[room - size] + prices[row]; price > dearest[room]) {
          dearest[room] = price;
          last_size[room] = size;
        }
      }
    }
    for (const auto& [size, row] : bins.row_of_size) {
      int room = bins.steps - size;
      if (dearest[room] + prices[row] > prices[bins.row] * (1 + 1e-7)) {
        Entries pattern{{bins.row, 1}, {row, -1}};
        for (; last_size[room] > 0; room -= last_size[room]) {
          pattern.push_back({bins.row_of_size.at(last_size[room]), -1});
        }
        program.add_column(0, std::move(pattern));
      }
    }
    prices[bins.row] = std::max(prices[bins.row], dearest.back());
  }

  // A kind's price is the best profit of one of its jobs.
  [[nodiscard]] double bound_at(std::vector<double> prices) const {
    std::fill_n(prices.begin(), kinds_.size(), 0);
    for (const Use& use : uses_) {
      double profit = use.worth;
      for (const auto [row, factor] : use.entries) {
        profit -= factor * prices[row];
      }
      prices[use.kind] = std::max(prices[use.kind], profit);
    }
    double bound = 0;
    for (std::size_t row = 0; row < prices.size(); ++row) {
      bound += prices[row] * limits_[row];
    }
    return bound;
  }

  const Instance& instance_;
  const Relaxation& relaxation_;
  JobKinds kinds_;
  std::vector<double> limits_;  // by row
  std::vector<Use> uses_;
  std::vector<Bins> bins_;
};

}  // namespace

double bound_with_bins(const Relaxation& relaxation, std::size_t most_choices) {
  const Instance& instance = relaxation.instance();
  const std::size_t most_rows = most_choices / 4;
  JobKinds kinds = kinds_of_jobs(instance, most_rows, [](JobId /*job*/) { return true; });
  std::size_t choices = 0;
  for (const std::vector<JobId>& jobs : kinds) {
    choices += relaxation.pools().of_set(instance.jobs[jobs[0]].eligible).size();
  }
  return choices > most_choices ? never : BinProgram(relaxation, std::move(kinds)).solve(most_rows);
}

}  // namespace slotsim::optimum
