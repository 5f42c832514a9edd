// Waits by user, by job size and over time.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "model/schedule.hpp"
#include "results/run_result.hpp"

namespace slotsim::results {

// Those with the most jobs, so they are the same under every policy.
inline constexpr std::size_t busiest_users = 30;
// Of the others, those with the longest mean wait, so that a small user who starves is seen.
inline constexpr std::size_t worst_served_users = 20;

// The wait of each job; `never` for one that did not start.
using JobWaits = std::span<const double>;

[[nodiscard]] std::vector<double> waits_in(const Instance& instance, const Schedule& schedule);

[[nodiscard]] WaitFigures waits_of_all(const Instance& instance, JobWaits of_jobs);

// The users above, and one entry for the rest. Empty if the jobs have no users.
[[nodiscard]] std::vector<UserWaits> waits_by_user(const Instance& instance, JobWaits of_jobs);
// For 1 slot, 2, 3 to 4, 5 to 8 and so on: those that some job has.
[[nodiscard]] std::vector<SizeWaits> waits_by_size(const Instance& instance, JobWaits of_jobs);

// A point for each of the timeline's intervals, under concurrent capacity.
[[nodiscard]] std::vector<QueuePoint> queue_over_time(const Instance& instance, JobWaits of_jobs);

}  // namespace slotsim::results
