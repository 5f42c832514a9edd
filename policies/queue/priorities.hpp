// The queue priorities by name.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "model/rules.hpp"
#include "policies/priority.hpp"

namespace slotsim::policies {

[[nodiscard]] std::vector<std::string> priority_names();

// A plugin is taken to.
[[nodiscard]] bool priority_uses_estimates(const Queue& queue);

// Call it in a worker: a plugin's code runs here. Throws InputError for a library that cannot be used.
// Null for multifactor, which needs more than a Priority is told.
[[nodiscard]] std::unique_ptr<Priority> make_priority(const Queue& queue);

}  // namespace slotsim::policies
