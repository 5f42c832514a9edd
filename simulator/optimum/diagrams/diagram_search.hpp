// A bound and plans from decision diagrams, which never divide a job as prices on slots do.
//
// Give each column any profit. No plan is worth more than the best path of each pool at those profits, plus what each
// job's worth has left over its profit (a Lagrangian decomposition). Sweeps through the jobs lower that bound, by
// setting each job's profits so that just one pool wants it (min-marginal averaging: Lange and Swoboda, 2021).
#pragma once

#include <vector>

#include "optimum/bounds/price_search.hpp"
#include "optimum/diagrams/diagrams.hpp"

namespace slotsim::optimum {

class DiagramSearch {
 public:
  enum class Aim : std::uint8_t {
    bound,
    plan,  // belief propagation: a job's profit on a pool is what it would lose by going elsewhere
  };

  // Starts from the profits that prove the bound of `prices`.
  DiagramSearch(const Packing& packing, const Diagrams& diagrams, const PriceSearch& prices);

  // One sweep forwards and one back. Paths within `blur` times the mean worth of the best one count too, without which
  // the sweeps soon stall.
  void advance(Aim aim, double blur);

  // Before any allowance for rounding.
  [[nodiscard]] double bound() const;
  // Each job in turn takes the pool where it gains most over the jobs that it would shut out. Overfills no pool.
  [[nodiscard]] Plan plan(const Instance& instance) const;

 private:
  void set_profits(std::size_t row, Aim aim);
  [[nodiscard]] float gain_elsewhere(std::size_t index) const;
  [[nodiscard]] float cost_of(const Diagrams::Layer& layer) const;
  void step_forwards(std::size_t column);
  void step_back(std::size_t column);
  void prefetch(std::size_t column) const;
  [[nodiscard]] float soft_max(float one, float other) const;

  const Packing& packing_;
  const Diagrams& diagrams_;
  double unit_ = 1;             // the mean worth
  std::vector<float> profits_;  // by column, in that unit
  // By node: the best path to it where the sweep has been, and from it elsewhere, less that of its layer's node 0.
  std::vector<float> paths_;
  std::vector<float> gains_;  // of one job, by its columns
  float blur_ = 0;
  float curve_ = 0;
};

}  // namespace slotsim::optimum
