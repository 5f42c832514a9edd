// What the columns of a CSV file of jobs or hosts probably hold, going by their names.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "input/table/table.hpp"
#include "input/table/units.hpp"

namespace slotsim::input {

// The mappings are the scenario's keys, and list only the columns that do not have their native names.
struct CsvGuess {
  Header header{};
  std::map<std::string, std::string> columns{};
  std::map<std::string, std::vector<std::string>> resource_columns{};
  Units units{};
  std::vector<std::string> resources{};  // all that the file has, mapped or not
  std::string unitless_memory{};         // a column of memory that is not among them

  // Whether some column gives this part of a job or a host.
  [[nodiscard]] bool has(const std::string& role) const;
};

// Throws InputError if the file is no table.
[[nodiscard]] CsvGuess guess_csv_columns(const std::string& file, RowsOf rows);

}  // namespace slotsim::input
