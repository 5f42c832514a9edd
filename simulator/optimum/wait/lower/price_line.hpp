// The prices of one pool over time. A price is in seconds of waiting for a second of the whole pool, and is constant
// in each cell of a grid.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace slotsim::optimum {

// Moves a price by a factor, after the recent excess of its row in relation to that row's usual swings. Prices differ
// by orders of magnitude, and steps of one size for all do not settle.
class PriceStep {
 public:
  // `unit` is the size of price below which the steps no longer shrink.
  [[nodiscard]] double next(double price, double unit, double excess, double step) {
    trend_ += 0.2F * (static_cast<float>(excess) - trend_);
    swing_ += 0.1F * (std::abs(static_cast<float>(excess)) - swing_);
    const double change = step * (trend_ / (swing_ + 0.02F));
    return std::max((price + unit) * (1 + change * (1 + change / 2)) - unit, 0.0);
  }

 private:
  float trend_ = 0;
  float swing_ = 0.2F;
};

class PriceLine {
 public:
  // A time, and the cell that it lies in or ends.
  struct Point {
    double time;
    std::uint32_t cell;
  };

  // Has one cell, from `begin` on. The last cell never has a price.
  PriceLine(std::size_t rows, double begin);

  // The edges ascend, after the first. A cell takes over the prices at its middle, and has room for the whole pool.
  void set_grid(std::span<const double> edges);

  [[nodiscard]] std::size_t cells() const { return edges_.size() - 1; }
  [[nodiscard]] double end_of(std::uint32_t cell) const { return edges_[cell + 1]; }
  [[nodiscard]] Point point(double time) const;

  // What the shares cost from the beginning to the point.
  [[nodiscard]] double cost_until(Point point, std::span<const double> shares) const {
    const Rate* rates = &rates_[point.cell * shares.size()];
    const double time = point.time - edges_[point.cell];
    double cost = shares[0] * (rates[0].before + rates[0].price * time);
    for (std::size_t row = 1; row < shares.size(); ++row) {
      cost += shares[row] * (rates[row].before + rates[row].price * time);
    }
    return cost;
  }
  // What the pool's room would cost, or more if the time lies within a cell. Only with spare hosts can there be room
  // for more than the pool.
  [[nodiscard]] double worth_from(double time, bool has_spares) const;

  void add_load(Point from, Point to, std::span<const double> shares, double weight) {
    for (std::size_t row = 0; row < rows_; ++row) {
      add_step(from, row, weight * shares[row]);
      add_step(to, row, -weight * shares[row]);
    }
  }
  // Each of these uses up the load that was added.
  void take_load_from_room();
  void follow_load(double step);
  // For a load of 1 for each waiting job. To lose the pool for a second delays the longest queue that is still to come
  // before nobody waits.
  void price_by_queue();

 private:
  struct Rate {
    double before = 0;  // the price's integral over the earlier cells
    double price = 0;
  };
  struct Use {
    double room = 1;  // the mean over the cell
    double change = 0;
    double lacking = 0;  // the area by which the changes come after the cell's beginning
    PriceStep step{};
  };

  void add_step(Point point, std::size_t row, double share) {
    Use& use = uses_[point.cell * rows_ + row];
    use.change += share;
    use.lacking += share * (point.time - edges_[point.cell]);
  }
  template <typename Visit>
  void use_up_load(const Visit& visit);

  std::size_t rows_;
  std::vector<double> edges_;
  std::vector<Rate> rates_;  // by cell, then by row
  std::vector<Use> uses_;
  double worth_ = 0;
};

}  // namespace slotsim::optimum
