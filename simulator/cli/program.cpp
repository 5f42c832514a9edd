#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <new>

#include "cli/command.hpp"
#include "cli/embedding.hpp"
#include "model/errors.hpp"
#include "model/suggestion.hpp"
#include "report/text/text.hpp"

namespace slotsim::cli {
namespace {

struct Command {
  Invocation usage;
  int (*run)(const Invocation&);
};

std::vector<Command> all_commands() {
  return {
      {{"init", "FILE...", "Write a scenario for a job log and the files that describe its cluster"}, init_command},
      {{"run", "SCENARIO", "Run every policy and the offline optimum on one instance"}, run_command},
      {{"check", "SCENARIO", "List every error, or describe the instance; simulates nothing"}, check_command},
      {{"export", "SCENARIO", "Write the instance as hosts.csv and jobs.csv"}, export_command},
      {{"report", "DIR", "Draw report.html again from the results in a folder"}, report_command},
      {{"sweep", "SCENARIO", "Compare the policies over a grid of settings and seeds"}, sweep_command},
      {{"merge", "DIR", "Write the results of a sweep that ran in shards"}, merge_command},
      {{"plan", "SCENARIO", "Find the least capacity that meets a target"}, plan_command},
      {{"bound", "", "Print the guarantee c* for -k, -d and -b, or the function V"}, bound_command},
      {{"policies", "", "List the policies"}, policies_command},
      {{"example", "[NAME]", "List the shipped scenarios, or print one"}, example_command},
  };
}

std::string overview() {
  std::string text =
      "slotsim simulates online job placement and says how far each policy is from the offline optimum.\n\n"
      "Usage: slotsim COMMAND [flags]\n\n";
  for (const Command& command : all_commands()) {
    text += fmt::format("  {:<17} {}\n", command.usage.name + " " + command.usage.operand, command.usage.summary);
  }
  return text +
         "\n'slotsim COMMAND --help' lists a command's flags, and 'slotsim --version' gives the version.\n"
         "Exit codes: 0 done, 1 failed while running, 2 bad input or usage, 3 a plan's target cannot be met.\n";
}

int dispatch(std::vector<std::string> arguments) {
  if (arguments.empty()) {
    throw InputError(overview());
  }
  if (arguments.size() == 2 && arguments.front() == "help") {
    arguments = {arguments.back(), "--help"};
  }
  const std::string& word = arguments.front();
  if (word == "--help" || word == "-h" || word == "help" || word == "--version") {
    print(word == "--version" ? "slotsim " + report::version() + "\n" : overview());
    return 0;
  }
  std::vector<std::string> names;
  for (Command& command : all_commands()) {
    if (command.usage.name == word) {
      command.usage.arguments.assign(arguments.begin() + 1, arguments.end());
      return command.run(command.usage);
    }
    names.push_back(command.usage.name);
  }
  const bool is_scenario = word.ends_with(".yaml") || word.ends_with(".yml");
  throw InputError(fmt::format("slotsim: unknown command '{}'{} ('slotsim --help' lists them)", word,
                               is_scenario ? "; did you mean 'slotsim run " + word + "'?" : did_you_mean(word, names)));
}

void prepare_process() {
  // A closed pipe or a file size limit then shows as a failed write, which has a message.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // An inherited SIG_IGN would hide how a worker ended.
  std::signal(SIGCHLD, SIG_DFL);
  // A closed standard stream must not give its number to a result file.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) {
      open("/dev/null", O_RDONLY);
    }
  }
}

}  // namespace

int run_program(const std::vector<std::string>& arguments, const std::function<void(std::string_view)>& fail) {
  prepare_process();
  try {
    return dispatch(arguments);
  } catch (const HelpShown&) {
    return 0;
  } catch (const InputError& error) {
    fail(error.what());
    return 2;
  } catch (const std::bad_alloc&) {
    std::fputs("slotsim: out of memory; earlier results are unchanged\n", stderr);
    return 1;
  } catch (const std::exception& error) {
    fail(error.what());
    return 1;
  }
}

}  // namespace slotsim::cli
