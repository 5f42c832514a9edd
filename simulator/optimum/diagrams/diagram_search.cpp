#include "optimum/diagrams/diagram_search.hpp"

#include <algorithm>
#include <cmath>

namespace slotsim::optimum {
namespace {

constexpr float no_path = -1e30F;
constexpr std::size_t columns_ahead = 6;

}  // namespace

DiagramSearch::DiagramSearch(const Packing& packing, const Diagrams& diagrams, const PriceSearch& prices)
    : packing_(packing), diagrams_(diagrams), paths_(diagrams.arcs.size()) {
  double total = 0;
  for (const Column& column : packing.columns) {
    total += column.worth;
  }
  unit_ = total > 0 ? total / static_cast<double>(packing.columns.size()) : 1;
  profits_.reserve(packing.columns.size());
  for (std::size_t row = 0; row < packing.rows(); ++row) {
    double kept = 0;
    for (std::size_t column = packing.first_column[row]; column < packing.first_column[row + 1]; ++column) {
      kept = std::max(kept, packing.columns[column].worth - prices.best_cost(row, column));
    }
    for (std::size_t column = packing.first_column[row]; column < packing.first_column[row + 1]; ++column) {
      profits_.push_back(static_cast<float>((packing.columns[column].worth - kept) / unit_));
    }
  }
  for (std::size_t column = packing.columns.size(); column-- > 0;) {
    step_back(column);
  }
}

inline float DiagramSearch::soft_max(float one, float other) const {
  const float short_of_blur = blur_ - std::abs(one - other);
  const float twice_near = short_of_blur + std::abs(short_of_blur);  // or 0, without a branch
  return std::max(one, other) + curve_ * twice_near * twice_near;
}

// What the pool's other jobs lose if it takes the layer's column.
float DiagramSearch::cost_of(const Diagrams::Layer& layer) const {
  if (layer.width == 0) {
    return 0;
  }
  const float* to = &paths_[layer.first];
  const float* from = to + layer.width;
  float without = no_path;
  float with = no_path;
  for (const Diagrams::Arcs arcs : diagrams_.arcs_of(layer)) {
    without = soft_max(without, *to + from[arcs.skip]);
    if (arcs.take != Diagrams::no_room) {
      with = soft_max(with, *to + from[arcs.take]);
    }
    ++to;
  }
  return without - with;
}

void DiagramSearch::step_forwards(std::size_t column) {
  const Diagrams::Layer& layer = diagrams_.layers[column];
  float* own = &paths_[layer.first];
  float* next = own + layer.width;
  const float base = *own;
  const float profit = profits_[column];
  std::fill_n(next, layer.next_width, no_path);
  for (const Diagrams::Arcs arcs : diagrams_.arcs_of(layer)) {
    const float path = *own++ - base;
    next[arcs.skip] = soft_max(next[arcs.skip], path);
    if (arcs.take != Diagrams::no_room) {
      next[arcs.take] = soft_max(next[arcs.take], path + profit);
    }
  }
}

void DiagramSearch::step_back(std::size_t column) {
  const Diagrams::Layer& layer = diagrams_.layers[column];
  float* own = &paths_[layer.first];
  const float* next = own + layer.width;
  const float base = *next;
  const float profit = profits_[column];
  for (const Diagrams::Arcs arcs : diagrams_.arcs_of(layer)) {
    const float skipped = next[arcs.skip];
    *own++ = (arcs.take == Diagrams::no_room ? skipped : soft_max(skipped, next[arcs.take] + profit)) - base;
  }
}

void DiagramSearch::prefetch(std::size_t column) const {
  if (column < diagrams_.layers.size()) {
    const Diagrams::Layer& layer = diagrams_.layers[column];
    for (const std::size_t node : {layer.first, layer.first + layer.width}) {
      __builtin_prefetch(diagrams_.arcs.data() + node);
      __builtin_prefetch(paths_.data() + node);
    }
    __builtin_prefetch(paths_.data() + layer.first + layer.width + layer.next_width);
  }
}

void DiagramSearch::set_profits(std::size_t row, Aim aim) {
  const std::size_t begin = packing_.first_column[row];
  const std::size_t end = packing_.first_column[row + 1];
  float best = 0;
  float second = 0;
  gains_.clear();
  for (std::size_t column = begin; column < end; ++column) {
    gains_.push_back(static_cast<float>(packing_.columns[column].worth / unit_) - cost_of(diagrams_.layers[column]));
    second = std::max(second, std::min(best, gains_.back()));
    best = std::max(best, gains_.back());
  }
  for (std::size_t index = 0; index < gains_.size(); ++index) {
    const auto worth = static_cast<float>(packing_.columns[begin + index].worth / unit_);
    float& profit = profits_[begin + index];
    profit = aim == Aim::bound ? worth - (best + second) / 2 : (profit + worth - gain_elsewhere(index)) / 2;
  }
}

// Leans a little further the way that the job leans already, so that it settles on one pool.
float DiagramSearch::gain_elsewhere(std::size_t index) const {
  constexpr float reinforcement = 0.15F;
  float elsewhere = 0;
  for (std::size_t other = 0; other < gains_.size(); ++other) {
    elsewhere = other == index ? elsewhere : soft_max(elsewhere, gains_[other]);
  }
  return elsewhere - reinforcement * (gains_[index] - elsewhere);
}

void DiagramSearch::advance(Aim aim, double blur) {
  blur_ = static_cast<float>(blur);
  curve_ = 1 / (16 * blur_);
  for (std::size_t row = 0; row < packing_.rows(); ++row) {
    set_profits(row, aim);
    for (std::size_t column = packing_.first_column[row]; column < packing_.first_column[row + 1]; ++column) {
      prefetch(column + columns_ahead);
      step_forwards(column);
    }
  }
  for (std::size_t row = packing_.rows(); row-- > 0;) {
    set_profits(row, aim);
    for (std::size_t column = packing_.first_column[row]; column < packing_.first_column[row + 1]; ++column) {
      prefetch(column - columns_ahead);
      step_back(column);
    }
  }
}

double DiagramSearch::bound() const {
  long double total = packing_.settled_worth + unit_ * diagrams_.best_paths(profits_);
  for (std::size_t row = 0; row < packing_.rows(); ++row) {
    double left = 0;
    for (std::size_t column = packing_.first_column[row]; column < packing_.first_column[row + 1]; ++column) {
      const double given = diagrams_.layers[column].width == 0 ? 0 : unit_ * profits_[column];
      left = std::max(left, packing_.columns[column].worth - given);
    }
    total += left;
  }
  return static_cast<double>(total);
}

Plan DiagramSearch::plan(const Instance& instance) const {
  Plan plan = packing_.settled;
  std::vector<std::uint16_t> nodes(packing_.first_cell.size());  // by pool
  for (std::size_t row = 0; row < packing_.rows(); ++row) {
    const std::size_t end = packing_.first_column[row + 1];
    std::size_t best = end;
    double best_gain = 0;
    for (std::size_t column = packing_.first_column[row]; column < end; ++column) {
      const Diagrams::Layer& layer = diagrams_.layers[column];
      double gain = packing_.columns[column].worth / unit_;
      if (layer.width > 0) {
        const Diagrams::Arcs arcs = diagrams_.arcs_of(layer)[nodes[packing_.pools[column]]];
        const float* from = &paths_[layer.first + layer.width];
        gain = arcs.take == Diagrams::no_room ? 0 : gain + from[arcs.take] - from[arcs.skip];
      }
      best = gain > best_gain ? column : best;
      best_gain = std::max(best_gain, gain);
    }
    for (std::size_t column = packing_.first_column[row]; column < end; ++column) {
      if (const Diagrams::Layer& layer = diagrams_.layers[column]; layer.width > 0) {
        std::uint16_t& node = nodes[packing_.pools[column]];
        node = column == best ? diagrams_.arcs_of(layer)[node].take : diagrams_.arcs_of(layer)[node].skip;
      }
    }
    if (best != end) {
      plan[packing_.jobs[row]] = packing_.choice(instance, row, best);
    }
  }
  return plan;
}

}  // namespace slotsim::optimum
