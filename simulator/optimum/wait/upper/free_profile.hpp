// What is free on one host, or on one device, as a step function of time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "optimum/bounds/timing.hpp"

namespace slotsim::optimum {

// Within one instant jobs end, then those of no length take turns, and then the others start.
[[nodiscard]] inline Hold waiting_hold(JobId job, double start, double finish) {
  return finish > start ? Hold{{start, no_host}, {finish, 0}} : Hold{{start, job + 1}, {start, job + 2}};
}

struct Need {
  std::int32_t slots = 0;
  std::span<const Quantity> amounts{};  // one for each of the profile's
};

// The steps are kept in a gap buffer, so a change costs time for the steps between it and the last change.
class FreeProfile {
 public:
  explicit FreeProfile(Need capacity);

  // May take more than is free.
  void take(const Hold& hold, Need need) { change(hold, need, -1); }
  void give_back(const Hold& hold, Need need) { change(hold, need, 1); }

  // The first start from `from` to `latest` at which the need is met for `length`; else `never`.
  [[nodiscard]] double earliest(JobId job, Need need, double length, double from, double latest) const;

  struct Least {
    std::int32_t slots;
    double grows_at;  // no later start before this one finds more of anything
  };
  // The least that is free during the hold. The amounts go to `amounts`.
  [[nodiscard]] Least least(const Hold& hold, std::span<Quantity> amounts) const;

  // The steps that have been looked at or moved, since the last call.
  [[nodiscard]] std::int64_t take_work() const { return std::exchange(work_, 0); }

 private:
  struct Step {
    double time;
    std::uint32_t turn;
    std::int32_t slots;

    [[nodiscard]] bool is_before(const Moment& moment) const {
      return time < moment.time || (time == moment.time && turn < moment.turn);
    }
    [[nodiscard]] bool is_after(const Moment& moment) const {
      return time > moment.time || (time == moment.time && turn > moment.turn);
    }
  };

  [[nodiscard]] std::size_t next(std::size_t place) const { return place + 1 == gap_begin_ ? gap_end_ : place + 1; }
  [[nodiscard]] std::size_t place_of(const Moment& moment) const;
  [[nodiscard]] bool has(std::size_t place, const Need& need) const;
  void change(const Hold& hold, const Need& need, int sign);
  void move_steps(std::size_t from, std::size_t to, std::size_t count);
  void move_gap_after(std::size_t place);
  void split_at(const Moment& moment);
  void join_last();

  std::size_t width_;
  std::vector<Step> steps_;        // the first begins before all time, and the last after it
  std::vector<Quantity> amounts_;  // by step
  std::size_t gap_begin_ = 1;
  std::size_t gap_end_ = 1;
  mutable std::int64_t work_ = 0;
};

}  // namespace slotsim::optimum
