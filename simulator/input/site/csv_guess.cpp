#include "input/site/csv_guess.hpp"

#include <algorithm>

#include "input/table/csv_table.hpp"
#include "input/text/quantities.hpp"
#include "input/text/text_reader.hpp"
#include "input/text/words.hpp"
#include "model/suggestion.hpp"

namespace slotsim::input {
namespace {

// A native column, and its other names, likeliest first, as `split_unit` gives them.
struct UsualNames {
  std::string role;
  std::string_view others;
};

std::vector<UsualNames> usual_names(RowsOf rows) {
  constexpr std::string_view cpus =
      "cpus ncpus numcpus cores ncores numcores processors procs nprocs numprocs cpucount vcpus cpumilli cpu";
  if (rows == RowsOf::hosts) {
    return {{"name", "hostname host nodename node machine machineid server sn id"}, {"slots", cpus}};
  }
  return {{"id", "jobid job jobnumber name jobname"},
          {"arrival",
           "arrivaltime submit submittime submitted submittedat submittedtime submission submissiontime subtime "
           "creationtime created createdat"},
          {"duration", "runtime elapsed elapsedtime executiontime exectime"},
          {"end", "endtime ended endedat finish finishtime finished finishedat completiontime deletiontime deleted"},
          {"start", "starttime started startedat startingtime"},
          {"slots", cpus},
          {"requested_time", "reqtime walltimereq requestedwalltime wallclockreq timelimit"},
          {"nodes", "nnodes numnodes nodecount"},
          {"user", "username userid uid"}};
}

// The first column whose name, without its unit, is the earliest possible one of `names`.
Column column_called(const Header& header, std::string_view names, Dimension dimension = Dimension::time) {
  std::vector<std::string_view> stems;
  split_words(names, stems);
  for (const std::string_view stem : stems) {
    for (std::size_t column = 0; column < header.names().size(); ++column) {
      if (name_key(header.names()[column]) == stem || split_unit(header, column, dimension).stem == stem) {
        return column;
      }
    }
  }
  return std::nullopt;
}

// As in "256GiB".
bool first_cell_has_unit(Table& table, std::size_t column) {
  try {
    Row row;
    const std::string_view cell = table.next(row) && column < row.cells.size() ? trimmed(row.cells[column]) : "";
    return !parse_number(cell) && parse_bytes(cell);
  } catch (const BadRow&) {
    return false;
  }
}

void guess_resources(Table& table, CsvGuess& guess) {
  const std::vector<std::string>& names = guess.header.names();
  for (const std::string& name : names) {
    if (name_key(name).starts_with("resources.")) {
      guess.resources.push_back(lower_case(trimmed(std::string_view(name).substr(name.find('.') + 1))));
    }
  }
  if (!guess.resources.empty()) {
    return;
  }
  // A bare number of no known unit would be read as bytes.
  const Column memory = column_called(guess.header, "memory mem ram reqmem", Dimension::size);
  if (memory && (split_unit(guess.header, *memory, Dimension::size).unit || first_cell_has_unit(table, *memory))) {
    guess.resource_columns[guess.resources.emplace_back("memory")] = {names[*memory]};
  } else if (memory) {
    guess.unitless_memory = names[*memory];
  }
  if (const Column gpus = column_called(guess.header, "gpus gpu ngpus numgpus numgpu gpucount")) {
    guess.resource_columns[guess.resources.emplace_back("gpu")] = {names[*gpus]};
    if (const Column thousandths = guess.header.find_first("gpu_milli")) {
      guess.resource_columns["gpu"].push_back(names[*thousandths]);
      guess.units["gpu"] = "0.001";
    }
  }
}

}  // namespace

bool CsvGuess::has(const std::string& role) const {
  return columns.contains(role) || column_called(header, name_key(role));
}

CsvGuess guess_csv_columns(const std::string& file, RowsOf rows) {
  const std::vector<UsualNames> usual = usual_names(rows);
  std::vector<std::string> expected{"hosts"};
  std::vector<std::string_view> others;
  for (const UsualNames& names : usual) {
    split_words(names.others, others);
    expected.push_back(names.role);
    expected.insert(expected.end(), others.begin(), others.end());
  }
  TextReader reader(file);
  const TextOptions options;
  CsvTable table(reader, options, expected);
  CsvGuess guess{table.header()};
  for (const UsualNames& names : usual) {
    const bool is_superseded = (names.role == "end" && guess.has("duration")) ||
                               (names.role == "duration" && guess.has("end")) ||
                               (names.role == "requested_time" && guess.has("time_limit"));
    if (const Column column = column_called(guess.header, names.others);
        column && !guess.has(names.role) && !is_superseded) {
      guess.columns[names.role] = guess.header.names()[*column];
    }
  }
  guess_resources(table, guess);
  return guess;
}

}  // namespace slotsim::input
