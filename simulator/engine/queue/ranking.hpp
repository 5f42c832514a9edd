// Each job's key under the queue's priority, for all the queues of a run. The lowest goes first.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "model/instance.hpp"
#include "policies/priority.hpp"
#include "policies/queue/multifactor.hpp"

namespace slotsim::engine {

class Ranking {
 public:
  enum class Age : std::uint8_t { overdue, young, absent };  // by `oldest_first_after`

  struct Rank {
    double key = 0;
    Age age = Age::absent;
  };

  explicit Ranking(const Instance& instance);

  // Cancelled jobs are numbered on from the last of the others. Throws RunError if the priority throws or gives NaN.
  [[nodiscard]] double key(JobId job, double estimate, double now) {
    return multifactor_ ? -multifactor_->priority(job, now) : key_of_priority(job, estimate, now);
  }
  // When a priority that goes by a clock next changes; `never` for the others.
  [[nodiscard]] double next_recalculation(double now) const {
    return multifactor_ ? multifactor_->next_change(now) : never;
  }
  // From when on the keys of this moment may be out of date.
  [[nodiscard]] double expiry(double now) const { return changes_all_the_time_ ? now : next_recalculation(now); }
  // A job has taken so many slots; a negative number when it returns them.
  void charge(JobId job, std::int64_t slots, double now) {
    if (multifactor_) {
      multifactor_->charge(job, slots, now);
    }
  }
  // Where a WaitingList keeps the job's place.
  [[nodiscard]] Rank& operator[](JobId job) { return ranks_[job]; }

 private:
  [[nodiscard]] double key_of_priority(JobId job, double estimate, double now) const;

  const Instance& instance_;
  std::unique_ptr<Priority> priority_;
  std::optional<policies::MultifactorPriority> multifactor_;
  bool changes_all_the_time_;
  std::vector<Rank> ranks_;
};

}  // namespace slotsim::engine
