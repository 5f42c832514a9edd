// The program as a function, and what the Python package changes about it.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/scenario.hpp"

namespace slotsim::cli {

struct Embedding {
  std::vector<std::string> program{};          // the words that start slotsim again; none for this executable
  std::function<scenario::Source()> source{};  // stands in for the scenario file and --set
};

[[nodiscard]] inline Embedding& embedding() {
  static Embedding settings;
  return settings;
}

// All that `main` does. `fail` is given the message of the error that ends it.
int run_program(const std::vector<std::string>& arguments, const std::function<void(std::string_view)>& fail);

}  // namespace slotsim::cli
