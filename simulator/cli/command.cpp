#include "cli/command.hpp"

#include <fmt/core.h>

#include <boost/program_options/parsers.hpp>
#include <boost/program_options/variables_map.hpp>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <sstream>

#include "model/errors.hpp"
#include "model/suggestion.hpp"
#include "report/text/text.hpp"

namespace slotsim::cli {
namespace {

std::string flag_suggestion(const std::string& typed, const po::options_description& flags) {
  std::vector<std::string> known;
  for (const auto& flag : flags.options()) {
    known.push_back("--" + flag->long_name());
  }
  return did_you_mean(typed, known);
}

}  // namespace

std::string Invocation::parse(const po::options_description& flags) const {
  const std::vector<std::string> operands = parse_all(flags);
  return operands.empty() ? "" : operands.front();
}

std::vector<std::string> Invocation::parse_all(const po::options_description& flags) const {
  constexpr unsigned line_length = 100;
  po::options_description all("Flags", line_length);
  for (const auto& flag : flags.options()) {
    all.add(flag);
  }
  all.add_options()("help,h", "show this help");
  const auto misuse = [&](const std::string& cause) {
    return InputError(fmt::format("slotsim {}: {} ('slotsim {} --help' shows the usage)", name, cause, name));
  };

  std::vector<std::string> operands;
  try {
    // An abbreviation would stop working the day that a flag with the same beginning is added.
    const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    const po::parsed_options parsed = po::command_line_parser(arguments).options(all).style(style).run();
    operands = po::collect_unrecognized(parsed.options, po::include_positional);
    po::variables_map values;
    po::store(parsed, values);
    if (values.contains("help")) {
      std::ostringstream help;
      help << "Usage: slotsim " << name << (operand.empty() ? "" : " ") << operand << " [flags]\n\n"
           << summary << ".\n\n"
           << all;
      print(help.str());
      throw HelpShown{};
    }
    po::notify(values);
  } catch (const po::unknown_option& error) {
    throw misuse(error.what() + flag_suggestion(error.get_option_name(), all));
  } catch (const po::error& error) {
    throw misuse(error.what());
  }
  const std::size_t most = operand.empty() ? 0 : 1;
  if (operands.size() > most && !operand.ends_with("...")) {
    throw misuse(fmt::format("unexpected argument '{}'", operands[most]));
  }
  if (operands.size() < most && !operand.starts_with('[')) {
    throw misuse(fmt::format("{} is missing", operand));
  }
  return operands;
}

void print(std::string_view text) {
  const std::string safe = report::printable(text);
  if (std::fwrite(safe.data(), 1, safe.size(), stdout) != safe.size() || std::fflush(stdout) != 0) {
    throw RunError(fmt::format("slotsim: cannot write to standard output: {}", std::strerror(errno)));
  }
}

void tell(std::string_view line) { std::fputs((report::printable(line) + "\n").c_str(), stderr); }

}  // namespace slotsim::cli
