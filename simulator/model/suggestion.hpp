#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slotsim {

// "; did you mean 'balance'?" when one of `known` is close to `word`; otherwise empty.
[[nodiscard]] std::string did_you_mean(std::string_view word, const std::vector<std::string>& known);

}  // namespace slotsim
