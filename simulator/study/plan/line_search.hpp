// The least whole number that is enough, in a number of steps that grows with the logarithm of the range.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

namespace slotsim::study {

using IsEnough = std::function<bool(std::int64_t)>;

// From a value that is enough, in steps that double. The result is enough, and is `least` or follows one that is not.
[[nodiscard]] std::int64_t descend(std::int64_t least, std::int64_t enough, const IsEnough& is_enough);

// More need not be better, so the three values below the result are all tried and found wanting. Nothing is returned
// if that holds for the top three of the range. A value may be asked about twice.
[[nodiscard]] std::optional<std::int64_t> least_enough(std::int64_t least, std::int64_t most,
                                                       const IsEnough& is_enough);

}  // namespace slotsim::study
