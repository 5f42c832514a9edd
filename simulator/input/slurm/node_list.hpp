// Slurm's lists of names: "login1,n[001-087,090],rack[0-3]_blade[0-9]".
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "model/errors.hpp"

namespace slotsim::input {

// Calls `visit` with each name in order. Throws InputError for a list that is malformed or, before the first call,
// for one of more than limits::hosts names.
void for_each_node_name(std::string_view list, const Place& place,
                        const std::function<void(const std::string&)>& visit);

// The list that gives these names in this order, with brackets where they make it shorter.
[[nodiscard]] std::string node_list_text(const std::vector<std::string>& names);

// Slurm's order of nodes: by name, with numbers by their value, so that n9 comes before n10.
[[nodiscard]] bool is_node_before(std::string_view first, std::string_view second);

}  // namespace slotsim::input
