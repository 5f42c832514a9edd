#include "optimum/diagrams/diagrams.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>
#include <ranges>
#include <utility>

namespace slotsim::optimum {
namespace {

// The sets of jobs that can be running on one pool, from one arrival to the next. A job is a bit while it runs.
class RunningSets {
 public:
  // Appends the arcs of a layer, after which the jobs that end by cell `next` are gone. False if there are too many.
  bool add_layer(std::uint32_t last_cell, std::int32_t slots, std::int64_t capacity, std::uint32_t next,
                 std::vector<Diagrams::Arcs>& arcs) {
    if (~in_use_ == 0 || 2 * sets_.size() >= Diagrams::no_room) {
      return false;
    }
    const int bit = std::countr_one(in_use_);
    in_use_ |= 1ULL << bit;
    jobs_.at(bit) = {last_cell, slots};
    const std::uint64_t ended = ended_by(next);
    in_use_ &= ~ended;
    std::swap(sets_, before_);
    sets_.clear();
    index_.assign(ended == 0 ? 0 : std::bit_ceil(4 * before_.size()), Diagrams::no_room);
    for (const Set& set : before_) {
      const std::uint16_t skip = node_for(set, ended);
      const Set more{set.jobs | 1ULL << bit, set.slots + slots};
      arcs.push_back({skip, more.slots <= capacity ? node_for(more, ended) : Diagrams::no_room});
    }
    return true;
  }

  [[nodiscard]] std::uint16_t width() const { return static_cast<std::uint16_t>(sets_.size()); }

 private:
  struct Set {
    std::uint64_t jobs = 0;
    std::int64_t slots = 0;
  };
  struct Running {
    std::uint32_t last_cell = 0;
    std::int32_t slots = 0;
  };

  [[nodiscard]] std::uint64_t ended_by(std::uint32_t cell) const {
    std::uint64_t ended = 0;
    for (std::uint64_t rest = in_use_; rest != 0; rest &= rest - 1) {
      const int bit = std::countr_zero(rest);
      ended |= jobs_.at(bit).last_cell <= cell ? 1ULL << bit : 0;
    }
    return ended;
  }

  std::uint16_t node_for(Set set, std::uint64_t ended) {
    if (ended != 0) {
      const std::uint64_t left = set.jobs & ~ended;
      const std::size_t mask = index_.size() - 1;
      std::size_t place = (left * 0x9E3779B97F4A7C15ULL) >> (64 - std::countr_one(mask));
      for (; index_[place] != Diagrams::no_room; place = (place + 1) & mask) {
        if (sets_[index_[place]].jobs == left) {
          return index_[place];
        }
      }
      index_[place] = width();
      for (std::uint64_t gone = set.jobs & ended; gone != 0; gone &= gone - 1) {
        set.slots -= jobs_.at(std::countr_zero(gone)).slots;
      }
      set.jobs = left;
    }
    sets_.push_back(set);
    return width() - 1;
  }

  std::array<Running, 64> jobs_{};  // by bit
  std::uint64_t in_use_ = 0;
  std::vector<Set> sets_{Set{}};
  std::vector<Set> before_;
  std::vector<std::uint16_t> index_;  // of `sets_`, by open addressing
};

// Outages make the cells of a pool of several hosts differ. To take the largest only relaxes more.
std::int64_t most_slots_of(const Packing& packing, PoolId pool) {
  return static_cast<std::int64_t>(*std::max_element(packing.capacities.begin() + packing.first_cell[pool],
                                                     packing.capacities.begin() + packing.first_cell[pool + 1]));
}

}  // namespace

std::optional<Diagrams> draw_diagrams(const Packing& packing, double most_nodes) {
  std::vector<std::vector<std::pair<std::uint32_t, std::int32_t>>> claims(packing.first_cell.size() - 1);
  double layers = 0;
  for (std::size_t row = 0; row < packing.rows(); ++row) {
    for (std::uint32_t column = packing.first_column[row]; column < packing.first_column[row + 1]; ++column) {
      if (packing.columns[column].first < packing.columns[column].last) {
        claims[packing.pools[column]].emplace_back(column, packing.slots[row]);
        ++layers;
      }
    }
  }
  most_nodes = std::min(most_nodes, 2e9);
  Diagrams diagrams{.layers = std::vector<Diagrams::Layer>(packing.columns.size())};
  for (PoolId pool = 0; pool < claims.size(); ++pool) {
    const auto& own = claims[pool];
    const std::int64_t capacity = own.empty() ? 0 : most_slots_of(packing, pool);
    RunningSets sets;
    for (std::size_t index = 0; index < own.size(); ++index) {
      const auto [column, slots] = own[index];
      const std::uint32_t next = index + 1 < own.size() ? packing.columns[own[index + 1].first].first
                                                        : std::numeric_limits<std::uint32_t>::max();
      Diagrams::Layer& layer = diagrams.layers[column];
      layer = {.first = static_cast<std::uint32_t>(diagrams.arcs.size()), .width = sets.width()};
      const double share = std::min(0.05 + static_cast<double>(diagrams.columns.size()) / layers, 1.0);
      if (layer.first > share * most_nodes ||
          !sets.add_layer(packing.columns[column].last, slots, capacity, next, diagrams.arcs)) {
        return std::nullopt;
      }
      layer.next_width = sets.width();
      diagrams.columns.push_back(column);
    }
    diagrams.arcs.push_back({0, Diagrams::no_room});
  }
  return diagrams;
}

// Each pool starts and ends with one node, so together they are one diagram.
double Diagrams::best_paths(std::span<const float> profit_of_column) const {
  long double total = 0;
  std::vector<double> after(1);
  std::vector<double> before;
  for (const auto column : std::views::reverse(columns)) {
    const double profit = profit_of_column[column];
    before.clear();
    for (const Arcs own : arcs_of(layers[column])) {
      before.push_back(own.take == no_room ? after[own.skip] : std::max(after[own.skip], profit + after[own.take]));
    }
    if (before.size() == 1) {
      total += std::exchange(before[0], 0);
    }
    std::swap(before, after);
  }
  return static_cast<double>(total);
}

}  // namespace slotsim::optimum
