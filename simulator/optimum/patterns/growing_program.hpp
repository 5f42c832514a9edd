// A linear program that gains columns between solutions, each of which starts from the one before. Clp solves it.
#pragma once

#include <memory>
#include <span>
#include <vector>

class ClpSimplex;

namespace slotsim::optimum {

// Maximises the worth of its columns, which are not negative. Each row has an upper limit, which is not negative.
class GrowingProgram {
 public:
  struct Entry {
    int row;
    double factor;
  };

  // The solver's tolerances are absolute, so it counts worth in multiples of `unit`.
  GrowingProgram(std::span<const double> limits, double unit);
  ~GrowingProgram();

  void set_limit(int row, double limit);
  // Entries of one row are added up.
  void add_column(double worth, std::vector<Entry> entries);
  // Of the columns at the last solution; ascending. Later ones move up.
  void remove_columns(std::span<const int> columns);

  // False if the solver gives up.
  [[nodiscard]] bool solve();
  [[nodiscard]] double worth() const;
  [[nodiscard]] double amount(int column) const;
  [[nodiscard]] bool is_basic(int column) const;
  // What the column's worth lacks of its cost at the prices.
  [[nodiscard]] double loss(int column) const;
  // Never negative.
  [[nodiscard]] double price(int row) const;

 private:
  std::unique_ptr<ClpSimplex> solver_;
  double unit_;
  // The columns that the solver has yet to get.
  std::vector<double> costs_;
  std::vector<int> starts_{0};
  std::vector<int> rows_;
  std::vector<double> factors_;
};

}  // namespace slotsim::optimum
