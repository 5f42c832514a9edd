// Names as people type them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slotsim {

// A name without its case, blanks, hyphens and underscores: "Requested Time" and "requested_time" have one key.
[[nodiscard]] std::string name_key(std::string_view name);

// "; did you mean 'balance'?" when one of `known` is close to `word`; otherwise empty.
[[nodiscard]] std::string did_you_mean(std::string_view word, const std::vector<std::string>& known);

}  // namespace slotsim
