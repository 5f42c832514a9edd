#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command.hpp"
#include "policies/registry.hpp"
#include "report/files/json.hpp"
#include "report/text/text.hpp"

namespace slotsim::cli {

int policies_command(const Invocation& invocation) {
  bool json = false;
  po::options_description flags;
  flags.add_options()("json", po::bool_switch(&json), "print the list as JSON");
  invocation.parse(flags);

  using Info = const policies::PolicyInfo&;
  constexpr auto left = report::TextTable::Align::left;
  const std::vector<policies::PolicyInfo> all = policies::all_policies();
  report::Json list;
  for (Info policy : all) {
    list["policies"].push_back({{"name", policy.name}, {"rule", policy.rule}, {"options", policy.options}});
  }
  report::TextTable table;
  add_column(table, "policy", left, all, [](Info policy) { return policy.name; });
  add_column(table, "options", left, all,
             [](Info policy) { return fmt::format("{}", fmt::join(policy.options, ", ")); });
  add_column(table, "rule", left, all, [](Info policy) { return policy.rule; });
  print(json ? report::json_text(list) : table.text());
  return 0;
}

}  // namespace slotsim::cli
