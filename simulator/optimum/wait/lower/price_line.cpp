#include "optimum/wait/lower/price_line.hpp"

#include <utility>

#include "model/basics.hpp"

namespace slotsim::optimum {

PriceLine::PriceLine(std::size_t rows, double begin) : rows_(rows), edges_{begin, never}, rates_(rows), uses_(rows) {}

PriceLine::Point PriceLine::point(double time) const {
  const auto after = std::upper_bound(edges_.begin() + 1, edges_.end() - 1, time);
  return {time, static_cast<std::uint32_t>(after - edges_.begin() - 1)};
}

// Calls visit(rate, use, mean load) for each cell but the last, and then adds up the prices anew.
template <typename Visit>
void PriceLine::use_up_load(const Visit& visit) {
  worth_ = 0;
  for (std::size_t row = 0; row < rows_; ++row) {
    double level = 0;
    double before = 0;
    for (std::size_t cell = 0; cell + 1 < cells(); ++cell) {
      Rate& rate = rates_[cell * rows_ + row];
      Use& use = uses_[cell * rows_ + row];
      const double width = edges_[cell + 1] - edges_[cell];
      level += std::exchange(use.change, 0);
      visit(rate, use, level - std::exchange(use.lacking, 0) / width);
      rate.before = before;
      before += rate.price * width;
      worth_ += rate.price * width * use.room;
    }
    rates_[(cells() - 1) * rows_ + row].before = before;
  }
}

void PriceLine::set_grid(std::span<const double> edges) {
  std::vector<double> all{edges_.front()};
  all.insert(all.end(), edges.begin(), edges.end());
  std::vector<Rate> rates(all.size() * rows_);
  for (std::size_t cell = 0; cell + 1 < all.size(); ++cell) {
    std::copy_n(&rates_[point((all[cell] + all[cell + 1]) / 2).cell * rows_], rows_, &rates[cell * rows_]);
  }
  all.push_back(never);
  edges_ = std::move(all);
  rates_ = std::move(rates);
  uses_.assign(rates_.size(), {});
  take_load_from_room();
}

double PriceLine::worth_from(double time, bool has_spares) const {
  double worth = worth_;
  for (std::size_t cell = 0; cell + 1 < cells() && edges_[cell] < time; ++cell) {
    const double width = edges_[cell + 1] - edges_[cell];
    const double rest = std::max(edges_[cell + 1] - time, 0.0);
    for (std::size_t index = cell * rows_; index < (cell + 1) * rows_; ++index) {
      const double room = uses_[index].room * width;
      worth -= has_spares && rest > 0 ? 0 : rates_[index].price * std::max(room - rest, 0.0);
    }
  }
  return worth;
}

void PriceLine::take_load_from_room() {
  use_up_load([](Rate& /*rate*/, Use& use, double load) { use.room = std::max(use.room - load, 0.0); });
}

void PriceLine::price_by_queue() {
  constexpr double price_of_a_job = 1.5;
  use_up_load([](Rate& rate, Use& /*use*/, double load) { rate.price = price_of_a_job * std::max(load, 0.0); });
  for (std::size_t index = rates_.size() - rows_; index-- > 0;) {
    if (rates_[index].price > 1) {
      rates_[index].price = std::max(rates_[index].price, rates_[index + rows_].price);
    }
  }
  take_load_from_room();
}

void PriceLine::follow_load(double step) {
  constexpr double unit = 0.3;
  use_up_load([&](Rate& rate, Use& use, double load) {
    if (rate.price > 0 || load > use.room) {
      rate.price = use.step.next(rate.price, unit, load - use.room, step);
    }
  });
}

}  // namespace slotsim::optimum
