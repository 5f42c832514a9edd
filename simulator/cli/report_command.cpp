#include <fmt/core.h>

#include "cli/command.hpp"
#include "report/html/page.hpp"

namespace slotsim::cli {

int report_command(const Invocation& invocation) {
  std::string out;
  bool quiet = false;
  po::options_description flags;
  auto add = flags.add_options();
  add("out", po::value(&out)->value_name("DIR"), "where report.html goes (default: beside the results)");
  add("quiet", po::bool_switch(&quiet), "print nothing");
  const std::string results = invocation.parse(flags);

  const std::string page = report::html::page_of(results);
  support::ResultFolder folder(out.empty() ? results : out, {});
  folder.write(report::html::page_name, page);
  folder.commit();
  if (!quiet) {
    print(fmt::format("The report is {}\n", (folder.path() / report::html::page_name).string()));
  }
  return 0;
}

}  // namespace slotsim::cli
