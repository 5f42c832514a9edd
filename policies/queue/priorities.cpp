#include "policies/queue/priorities.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "policies/python_bridge.hpp"
#include "policies/queue/arrival.hpp"
#include "policies/queue/column.hpp"
#include "policies/queue/shortest.hpp"
#include "policies/queue/smallest_area.hpp"
#include "policies/queue/wfp3.hpp"
#include "policies/shared_library.hpp"

namespace slotsim::policies {
namespace {

struct NamedPriority {
  std::string_view name;
  std::unique_ptr<Priority> (*make)();
  bool uses_estimates;
};

template <typename Rule>
std::unique_ptr<Priority> new_priority() {
  return std::make_unique<Rule>();
}

constexpr std::array named_priorities{
    NamedPriority{"arrival", new_priority<ByArrival>, false},
    NamedPriority{"shortest", new_priority<Shortest>, true},
    NamedPriority{"smallest-area", new_priority<SmallestArea>, true},
    NamedPriority{"wfp3", new_priority<Wfp3>, true},
    NamedPriority{"column", new_priority<ByColumn>, false},
};

const NamedPriority* find_priority(const Queue& queue) {
  const auto* found = std::ranges::find(named_priorities, queue.priority, &NamedPriority::name);
  return found == named_priorities.end() ? nullptr : found;
}

}  // namespace

std::vector<std::string> priority_names() {
  std::vector<std::string> names;
  names.reserve(named_priorities.size());
  for (const NamedPriority& priority : named_priorities) {
    names.emplace_back(priority.name);
  }
  return names;
}

bool priority_uses_estimates(const Queue& queue) {
  const NamedPriority* priority = find_priority(queue);
  return priority == nullptr ? !queue.has_multifactor() : priority->uses_estimates;
}

std::unique_ptr<Priority> make_priority(const Queue& queue) {
  if (const NamedPriority* priority = find_priority(queue)) {
    return priority->make();
  }
  if (queue.has_multifactor()) {
    return nullptr;
  }
  if (queue.priority == "python") {
    return make_python_priority({queue.priority_library, queue.priority_class, "Priority", queue.place});
  }
  const SharedLibrary library({.path = queue.priority_library,
                               .place = queue.place,
                               .owner = "the queue's priority",
                               .key = "plugin",
                               .macro = "SLOTSIM_PRIORITY(YourPriority)"});
  library.check_version("slotsim_priority_version", priority_interface_version);
  return std::unique_ptr<Priority>(library.function<Priority*()>("slotsim_plugin_priority")());
}

}  // namespace slotsim::policies
