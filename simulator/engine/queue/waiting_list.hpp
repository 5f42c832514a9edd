// The jobs that wait in one queue, in the order of its priority and in the order in which they are backfilled.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/min_heap.hpp"
#include "engine/queue/block_list.hpp"
#include "engine/queue/estimator.hpp"
#include "engine/queue/ranking.hpp"

namespace slotsim::engine {

struct Waiting {
  double key = 0;
  double estimate = 0;
  std::uint64_t misfit_at = 0;  // for HostSearch::fits
  JobId job = 0;
  std::int32_t slots = 0;
  Ranking::Age age = Ranking::Age::young;

  bool operator<(const Waiting& other) const {
    return age != other.age ? age < other.age : key < other.key || (key == other.key && job < other.job);
  }
};

class WaitingList {
 public:
  WaitingList(const Instance& instance, const Estimator& estimator, Ranking& ranking);

  [[nodiscard]] bool empty() const { return by_priority_.empty(); }
  void add(JobId job, double now);
  void remove(JobId job);
  // Takes in the keys that have changed with time, and the jobs that have become overdue.
  void bring_up_to_date(double now);

  // Stops when `visit` returns false. No visitor may add or remove jobs.
  template <typename Visit>
  void by_priority(Visit visit) {
    for (auto& block : by_priority_.blocks()) {
      for (Waiting& waiting : block.items) {
        if (!visit(waiting)) {
          return;
        }
      }
    }
  }

  template <typename Visit>
  void in_backfill_order(Visit visit) {
    for (auto& block : (by_estimate_ ? *by_estimate_ : by_priority_).blocks()) {
      std::ranges::for_each(block.items, visit);
    }
  }

  // The same, for the jobs for which `may_start(slots, estimate)` holds. That must not hold for a job unless it does
  // for any with fewer slots and a shorter estimate, since whole blocks are passed over by that.
  template <typename MayStart, typename Visit>
  void backfill(MayStart may_start, Visit visit) {
    std::vector<List::Block>& blocks = (by_estimate_ ? *by_estimate_ : by_priority_).blocks();
    for (List::Block& block : blocks) {
      const auto passes = [&](const auto& job) { return may_start(job.slots, job.estimate); };
      if (blocks.size() > 2 && std::ranges::none_of(front_of(block), passes)) {
        continue;
      }
      for (Waiting& waiting : block.items) {
        if (passes(waiting)) {
          visit(waiting);
        }
      }
    }
  }

 private:
  struct Size {
    std::int32_t slots;
    double estimate;
  };
  using List = BlockList<Waiting, std::vector<Size>>;

  // The sizes of the block that no other undercuts in both figures.
  static const std::vector<Size>& front_of(List::Block& block);
  void insert(JobId job);
  void erase(JobId job);
  [[nodiscard]] Waiting entry_of(JobId job, bool by_estimate) const;

  const Instance& instance_;
  const Estimator& estimator_;
  Ranking& ranking_;
  List by_priority_;
  std::optional<List> by_estimate_;
  MinHeap<JobId> young_;  // may hold jobs that have left
  double keys_hold_until_;
};

}  // namespace slotsim::engine
