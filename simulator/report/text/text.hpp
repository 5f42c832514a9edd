// Figures and tables for a terminal.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "model/number_text.hpp"
#include "results/measures/measure_table.hpp"

namespace slotsim::report {

[[nodiscard]] std::string version();

// Without control characters, which a name from a file could use to drive the terminal.
[[nodiscard]] std::string printable(std::string_view text);
// Broken at spaces to fit a terminal, with a line end.
[[nodiscard]] std::string paragraph(std::string_view text);

// "0.45", "2.31" or "140".
[[nodiscard]] std::string factor_text(double factor);

[[nodiscard]] std::string figure_text(results::Unit unit, double figure);

class TextTable {
 public:
  enum class Align : std::uint8_t { left, right };

  void add_column(std::string heading, Align align, std::vector<std::string> cells);
  [[nodiscard]] std::string text() const;

 private:
  struct Column {
    Align align;
    std::vector<std::string> cells;
    std::size_t width;
  };
  std::vector<Column> columns_;
};

// A column with a cell for each of `rows`.
template <typename Rows, typename Cell>
void add_column(TextTable& table, std::string heading, TextTable::Align align, const Rows& rows, const Cell& cell) {
  std::vector<std::string> cells;
  cells.reserve(rows.size());
  for (const auto& row : rows) {
    cells.emplace_back(cell(row));
  }
  table.add_column(std::move(heading), align, std::move(cells));
}

}  // namespace slotsim::report
