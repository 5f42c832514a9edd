// A lower bound on the total wait, by Lagrangian relaxation.
//
// Each job takes the start and pool at which its wait plus the price of what it holds is least. The sum of those, less
// the price of all the room there is, is at most the total wait of any schedule, whatever the prices. Passes raise the
// prices where the jobs crowd, on ever finer grids.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "optimum/wait/lower/covers.hpp"

namespace slotsim::optimum {

class WaitPrices {
 public:
  // The timetable has every counted job. It only guides the grid and the first prices.
  WaitPrices(const WaitProblem& problem, const Timetable& timetable);
  WaitPrices(const WaitPrices&) = delete;
  WaitPrices& operator=(const WaitPrices&) = delete;

  struct Effort {
    int passes = 0;              // on the finest grid; the others get fewer
    std::int64_t most_work = 0;  // in steps that take about as long as a Calendar's
    double enough = never;       // a bound at which it stops
    std::function<void(double share_done)> progress{};
  };
  // The bound begins at the fluid one.
  void raise(const Effort& effort);

  [[nodiscard]] double bound() const { return bound_; }
  // Of each counted job, over the last passes.
  [[nodiscard]] std::span<const double> mean_starts() const { return mean_starts_; }
  [[nodiscard]] const WaitRelaxation& relaxation() const { return relaxation_; }

  // For the jobs that start at `from` or later, the waits add up to at least their `least_cost`, plus the other jobs'
  // `cost_of_start` and `cost_of_stay` after `from`, less `worth_from`.
  [[nodiscard]] double least_cost(JobId job, double from) const;
  [[nodiscard]] double cost_of_start(JobId job, std::span<const Part> parts, double start) const;
  [[nodiscard]] double cost_of_stay(JobId job, std::span<const Part> parts, double from, double to) const;
  [[nodiscard]] double worth_from(double from) const;
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  struct Offer {
    double cost = never;
    PriceLine::Point start{};
    PriceLine::Point finish{};
    std::uint32_t changes = 0;  // of the covers, that its start has passed
  };
  struct Starts {
    PriceLine::Point first;
    PriceLine::Point finish;  // of the first
    double last;
    bool is_cut;  // all end at `finish`
  };

  void set_grid(std::size_t stride);
  void set_first_prices();
  void run_stage(int passes, std::int64_t most_work, const Effort& effort);
  [[nodiscard]] double price_jobs();
  [[nodiscard]] double price_job(JobId job);
  [[nodiscard]] Offer best_offer(std::uint32_t index, double from, double most_cost) const;
  void scan(std::uint32_t index, const Starts& starts, Offer& best) const;

  WaitRelaxation relaxation_;
  const Instance& instance_;
  Covers covers_;
  std::vector<PriceLine> lines_;
  std::vector<std::vector<double>> times_;  // by pool: those that may become edges
  std::vector<std::pair<std::uint32_t, std::uint32_t>>
      cells_;  // by choice: where it starts and ends if it does not wait
  std::vector<double> real_starts_;
  std::vector<PricedStart> starts_;
  std::vector<double> mean_starts_;
  std::vector<Offer> offers_;
  double bound_ = 0;
  mutable std::int64_t work_ = 0;
};

}  // namespace slotsim::optimum
