// Where a scenario names a class in a Python file. The file is imported at once, so that its faults are listed with the
// scenario's own.
#pragma once

#include <optional>

#include "policies/policy_spec.hpp"
#include "policies/python_bridge.hpp"
#include "scenario/fields.hpp"

namespace slotsim::scenario {

// The keys `file` and `class` of a policy. Its label is the class's name unless it has one.
void read_python_policy(Fields& fields, policies::PolicySpec& spec);

// `{python: mine.py, class: Widest}`. Absent if this is another kind of priority.
[[nodiscard]] std::optional<policies::PythonClass> read_python_priority(Fields& fields);

}  // namespace slotsim::scenario
