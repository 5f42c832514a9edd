// What the commands share. Each is one function in a file of its own, and one line in program.cpp.
#pragma once

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace slotsim::cli {

namespace po = boost::program_options;

struct Invocation {
  std::string name;
  std::string operand;  // as the usage line shows it: "SCENARIO", "[NAME]", "FILE..." or nothing
  std::string summary;
  std::vector<std::string> arguments{};

  // Stores the flags and returns the operand. Throws InputError, or HelpShown after --help.
  std::string parse(const po::options_description& flags) const;
  // The same for a command that takes several operands.
  [[nodiscard]] std::vector<std::string> parse_all(const po::options_description& flags) const;
};

struct HelpShown {};

// Each returns its exit code.
int init_command(const Invocation& invocation);
int run_command(const Invocation& invocation);
int check_command(const Invocation& invocation);
int export_command(const Invocation& invocation);
int report_command(const Invocation& invocation);
int sweep_command(const Invocation& invocation);
int merge_command(const Invocation& invocation);
int plan_command(const Invocation& invocation);
int bound_command(const Invocation& invocation);
int policies_command(const Invocation& invocation);
int example_command(const Invocation& invocation);

// To standard output. Throws RunError if that is closed or full.
void print(std::string_view text);
// A line to standard error.
void tell(std::string_view line);

}  // namespace slotsim::cli
