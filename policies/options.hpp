// The values of policy options. Each function throws InputError, at the option's place, for a bad one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "policies/policy_spec.hpp"

namespace slotsim::policies {

[[nodiscard]] const OptionText* find_option(const PolicySpec& spec, std::string_view name);

// From 1 to 1e9, or nothing for "auto".
std::optional<std::int64_t> count_or_auto(const OptionText& option);
double finite_number(const OptionText& option);
void check_number_between(const OptionText& option, int least, int most);
void check_one_of(const OptionText& option, const std::vector<std::string>& choices);
// Of a list such as "[memory, slots]", or of one bare name.
std::vector<std::string> list_of_names(const OptionText& option);
// Without its folder, which would make the results differ from machine to machine.
std::string file_name(const OptionText& option);

[[noreturn]] void refuse_option(const PolicySpec& spec, const OptionText& option,
                                const std::vector<std::string>& known);

// The label, or the name where there is none.
[[nodiscard]] const std::string& title_of(const PolicySpec& spec);

}  // namespace slotsim::policies
