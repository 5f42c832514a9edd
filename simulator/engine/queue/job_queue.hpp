// The jobs that wait, by arrival and by deadline. Entries of jobs that have left are dropped when they surface.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "engine/min_heap.hpp"
#include "model/basics.hpp"

namespace slotsim::engine {

inline constexpr JobId no_job = std::numeric_limits<JobId>::max();

class JobQueue {
 public:
  explicit JobQueue(std::size_t jobs) : deadlines_(jobs, absent) {}

  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool contains(JobId job) const { return deadlines_[job] != absent; }

  void add(JobId job, double deadline) {
    deadlines_[job] = deadline;
    ++size_;
    by_arrival_.push(job);
    if (deadline != never) {
      by_deadline_.emplace(deadline, job);
    }
  }

  void remove(JobId job) {
    deadlines_[job] = absent;
    --size_;
    while (!by_arrival_.empty() && !contains(by_arrival_.top())) {
      by_arrival_.pop();
    }
    while (!by_deadline_.empty() && deadlines_[by_deadline_.top().second] != by_deadline_.top().first) {
      by_deadline_.pop();
    }
  }

  [[nodiscard]] JobId head() const { return by_arrival_.top(); }
  [[nodiscard]] double next_deadline() const { return by_deadline_.empty() ? never : by_deadline_.top().first; }
  [[nodiscard]] JobId next_to_expire() const { return by_deadline_.top().second; }

 private:
  static constexpr double absent = -1;

  std::vector<double> deadlines_;
  std::size_t size_ = 0;
  MinHeap<JobId> by_arrival_;
  MinHeap<std::pair<double, JobId>> by_deadline_;
};

}  // namespace slotsim::engine
