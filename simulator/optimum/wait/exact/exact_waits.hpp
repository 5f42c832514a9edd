// The least total wait of a small instance, by branch and bound.
//
// Partial schedules grow by one job at a time, in order of start. One is dropped if the prices show that it cannot beat
// the best schedule, or if another with the same jobs is as good in every way.
#pragma once

#include <cstdint>
#include <optional>

#include "optimum/wait/lower/wait_prices.hpp"

namespace slotsim::optimum {

inline constexpr std::int64_t most_jobs_for_exact_waits = 64;

struct ExactWaits {
  double lower = 0;                   // proven; the least total wait itself if the work was enough
  std::optional<Timetable> better{};  // than the total to beat
};

// For an instance whose run times are known in advance.
[[nodiscard]] ExactWaits search_exact_waits(const WaitProblem& problem, const WaitPrices& prices, double to_beat,
                                            std::int64_t most_work);

}  // namespace slotsim::optimum
