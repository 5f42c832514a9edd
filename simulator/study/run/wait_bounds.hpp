// With unlimited waiting: the least mean wait, beside each policy of a run.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "optimum/wait/least_wait.hpp"
#include "results/measures/measures.hpp"
#include "results/run_result.hpp"

namespace slotsim::study {

class WaitBounds {
 public:
  explicit WaitBounds(const Instance& instance) : instance_(instance), least_waits_(instance) {}

  // In the order of the policies.
  void add(Schedule schedule) { bound_of_policy_.push_back(least_waits_.add(std::move(schedule))); }

  // Gives each policy its bound or the reason for having none. Returns the best schedule found for the largest set of
  // started jobs, if any has a bound.
  std::optional<Schedule> attach(std::vector<results::PolicyResult>& policies, const optimum::WaitOptions& options,
                                 results::Detail detail) &&;

 private:
  const Instance& instance_;
  optimum::LeastWaits least_waits_;
  std::vector<std::size_t> bound_of_policy_;
};

}  // namespace slotsim::study
