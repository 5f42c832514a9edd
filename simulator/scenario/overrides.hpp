// Changes to a document by path, for --set, sweeps and plans.
#pragma once

#include <string>

#include "scenario/document.hpp"

namespace slotsim::scenario {

// Steps are joined by dots. A list entry goes by its label or name, or else by its position from 0. Keys that are
// absent are made, and an empty value removes a key. Throws InputError, at the value's place.
void set_path(Node& document, const std::string& path, Node value);

// "PATH=VALUE", where VALUE is YAML.
void apply_assignment(Node& document, const std::string& assignment);

}  // namespace slotsim::scenario
