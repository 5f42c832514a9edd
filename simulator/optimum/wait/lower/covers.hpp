// Knapsack covers over a window of time, as further priced rows.
//
// Prices alone let a wide job start in thin slices, each in the slots that others leave free. A cover names that job
// and some others that do not fit beside it together: if those run through the whole window, it cannot run at any time
// in it. Each of them counts for its share of what is lacking, up to all of it (Carr, Fleischer, Leung and Phillips).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/random.hpp"
#include "optimum/wait/lower/price_line.hpp"
#include "optimum/wait/lower/wait_relaxation.hpp"

namespace slotsim::optimum {

// What a job takes at the present prices.
struct PricedStart {
  double start = never;
  std::uint32_t choice = 0;
};

class Covers {
 public:
  // As a job's start passes this time, its weight in the cover rises or falls. At the time itself it is the lower.
  struct Change {
    double time;
    float weight;
    std::uint32_t cover;
  };

  explicit Covers(const WaitRelaxation& relaxation) : relaxation_(relaxation) {}

  // Drops the covers without a price, and adds some that the starts break, for the jobs that start later in `real`.
  // Returns the work done.
  std::int64_t renew(std::span<const PricedStart> starts, std::span<const double> real);

  // By time.
  [[nodiscard]] std::span<const Change> changes(std::uint32_t choice) const {
    return firsts_.empty() ? std::span<const Change>{}
                           : std::span(changes_).subspan(firsts_[choice], firsts_[choice + 1] - firsts_[choice]);
  }
  [[nodiscard]] double cost(const Change& change) const { return change.weight * prices_[change.cover]; }
  [[nodiscard]] double cost_of_start(std::uint32_t choice, double start) const;
  [[nodiscard]] double worth() const;
  [[nodiscard]] std::size_t size() const { return covers_.size(); }

  void add_load(std::span<const Change> passed, double weight) {
    for (const Change& change : passed) {
      loads_[change.cover] += weight * change.weight;
    }
  }
  void follow_load(double step);

 private:
  struct Member {
    std::uint32_t choice;
    float weight;
  };
  struct Cover {
    std::uint32_t blocked;  // a choice, of weight 1
    std::vector<Member> members;
    double from;
    double to;
    double last_down;  // a job that starts by then may be lost before the window ends
    double limit;
    double unit;
    PriceStep step{};
  };
  struct Running {
    double finish;
    double start;
    std::uint32_t choice;
  };

  void try_cover(const Running& blocked, double time, std::span<const Running> running);
  void list_changes();
  [[nodiscard]] double share(std::uint32_t choice, std::size_t row) const {
    return relaxation_.shares(relaxation_.choices()[choice])[row];
  }

  const WaitRelaxation& relaxation_;
  std::vector<Cover> covers_;
  std::vector<double> prices_;
  std::vector<double> loads_;
  std::vector<Change> changes_;
  std::vector<std::uint32_t> firsts_;
  Random random_{1};
};

}  // namespace slotsim::optimum
