// A first pass over a JSON file, in steady memory. A sweep's list of settings can be far larger than a page needs, so
// it is taken out, and only the places of its entries are kept.
#pragma once

#include <cstddef>
#include <istream>
#include <string>
#include <string_view>
#include <vector>

namespace slotsim::report::html {

struct JsonOutline {
  struct Entry {
    std::size_t start = 0;
    std::size_t size = 0;
  };

  std::string rest{};  // the file with that list emptied
  std::vector<Entry> entries{};
  int deepest = 0;
};

// `list` is a key of the outermost object whose value is a list of objects. The parser is left to judge the syntax.
[[nodiscard]] JsonOutline outline_of(std::istream& file, std::string_view list);

}  // namespace slotsim::report::html
