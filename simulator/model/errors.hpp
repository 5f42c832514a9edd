// The two ways to fail. A message says where, what, and what to do.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace slotsim {

struct Place {
  std::string file{};
  std::size_t line = 0;  // from 1; 0 where there is none
  std::size_t column = 0;

  // "file:line:column: cause", with the parts that are known.
  [[nodiscard]] std::string describe(const std::string& cause) const {
    std::string text = file;
    if (line > 0) {
      text += ":" + std::to_string(line) + (column > 0 ? ":" + std::to_string(column) : "");
    }
    return file.empty() ? cause : text + ": " + cause;
  }
};

// Bad input or usage: exit code 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Place& place, const std::string& cause) : std::runtime_error(place.describe(cause)) {}
};

// A failure while running: exit code 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace slotsim
