#include "model/host.hpp"

#include <algorithm>

#include "model/suggestion.hpp"

namespace slotsim {

const std::string* Host::label(std::string_view key) const {
  auto found = std::ranges::find(labels, key, &Labels::value_type::first);
  if (found == labels.end()) {
    found = std::ranges::find(labels, name_key(key), [](const auto& entry) { return name_key(entry.first); });
  }
  return found == labels.end() ? nullptr : &found->second;
}

}  // namespace slotsim
