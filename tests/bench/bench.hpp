// Each case runs beside its baseline in the same run and prints a ratio, so that the figures carry between machines.
#pragma once

#include <functional>
#include <string>

namespace slotsim::bench {

struct Cost {
  double seconds = 0;
  double peak_mb = 0;  // of the largest process, with what it inherited
};

// Runs `work` in a fresh process, `repeats` times, and keeps the fastest.
[[nodiscard]] Cost measure(const std::function<void()>& work, int repeats = 3);
[[nodiscard]] Cost measure_command(const std::string& command, int repeats = 3);

// One line of the table, marked as met or missed. `detail` gives the figures behind the ratio.
void expect_at_least(const std::string& what, double figure, double target, const std::string& detail);
void expect_at_most(const std::string& what, double figure, double target, const std::string& detail);

// A `const Case` at namespace scope adds a case, which runs in a process of its own. One whose name begins with
// "long-" runs only when it is asked for.
struct Case {
  Case(const char* name, void (*run)());
};

}  // namespace slotsim::bench
