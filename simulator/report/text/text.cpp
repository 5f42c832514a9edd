#include "report/text/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace slotsim::report {
namespace {

std::size_t characters_in(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; });
}

}  // namespace

std::string version() { return SLOTSIM_VERSION; }

std::string printable(std::string_view text) {
  std::string safe(text);
  std::ranges::replace_if(
      safe, [](char letter) { return letter != '\n' && (static_cast<unsigned char>(letter) < ' ' || letter == 0x7F); },
      '?');
  return safe;
}

std::string paragraph(std::string_view text) {
  constexpr std::size_t width = 100;
  std::string lines;
  while (text.size() > width && text.rfind(' ', width) != std::string_view::npos) {
    const std::size_t space = text.rfind(' ', width);
    lines += fmt::format("{}\n  ", text.substr(0, space));
    text.remove_prefix(space + 1);
  }
  return fmt::format("{}{}\n", lines, text);
}

std::string factor_text(double factor) {
  return factor >= 100 ? with_commas(std::llround(factor)) : fmt::format("{:.2f}", factor);
}

std::string figure_text(results::Unit unit, double figure) {
  switch (unit) {
    case results::Unit::share:
      return percent(figure);
    case results::Unit::ratio:
      return ratio_text(figure);
    case results::Unit::seconds:
      return time_span(figure);
    case results::Unit::joules:
      return energy_text(figure);
    case results::Unit::factor:
      return factor_text(figure) + "x";
    default:
      return amount(figure);
  }
}

void TextTable::add_column(std::string heading, Align align, std::vector<std::string> cells) {
  cells.insert(cells.begin(), std::move(heading));
  std::size_t width = 0;
  for (const std::string& cell : cells) {
    width = std::max(width, characters_in(cell));
  }
  columns_.push_back({align, std::move(cells), width});
}

std::string TextTable::text() const {
  std::string all;
  for (std::size_t row = 0; !columns_.empty() && row < columns_.front().cells.size(); ++row) {
    std::string line;
    for (const Column& column : columns_) {
      const std::string& cell = column.cells[row];
      const std::string padding(column.width - characters_in(cell), ' ');
      line += column.align == Align::left ? cell + padding : padding + cell;
      line += "  ";
    }
    all += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return all;
}

}  // namespace slotsim::report
