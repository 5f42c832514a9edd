#include "optimum/wait/upper/free_profile.hpp"

#include <algorithm>
#include <cstring>

namespace slotsim::optimum {
namespace {

// In steps: about what it costs to find a time.
constexpr std::int64_t work_of_a_lookup = 12;

}  // namespace

FreeProfile::FreeProfile(Need capacity)
    : width_(capacity.amounts.size()), steps_{{-never, 0, capacity.slots}, {never, 1, 0}}, amounts_(2 * width_) {
  std::ranges::copy(capacity.amounts, amounts_.begin());
}

// Gallops away from the gap, near which the work is.
std::size_t FreeProfile::place_of(const Moment& moment) const {
  work_ += work_of_a_lookup;
  std::size_t low = gap_end_;
  std::size_t high = gap_begin_;
  if (steps_[gap_end_].is_after(moment)) {
    low = gap_begin_ - 1;
    for (std::size_t stride = 4; steps_[low].is_after(moment); stride *= 4) {
      high = low;
      low -= std::min(stride, low);
    }
  } else {
    high = low + 1;
    for (std::size_t stride = 4; !steps_[high].is_after(moment); stride *= 4) {
      low = high;
      high = std::min(high + stride, steps_.size() - 1);
    }
  }
  while (high - low > 1) {
    const std::size_t middle = (low + high) / 2;
    (steps_[middle].is_after(moment) ? high : low) = middle;
  }
  return low;
}

inline bool FreeProfile::has(std::size_t place, const Need& need) const {
  if (steps_[place].slots < need.slots) {
    return false;
  }
  for (std::size_t index = 0; index < width_; ++index) {
    if (amounts_[place * width_ + index] < need.amounts[index]) {
      return false;
    }
  }
  return true;
}

double FreeProfile::earliest(JobId job, Need need, double length, double from, double latest) const {
  Hold hold = waiting_hold(job, from, time_after(from, length));
  std::size_t place = place_of(hold.from);
  std::int64_t seen = 0;
  while (steps_[place].is_before(hold.to)) {
    for (; steps_[place].is_before(hold.to) && has(place, need); ++seen) {
      place = next(place);
    }
    if (!steps_[place].is_before(hold.to)) {
      break;
    }
    const auto is_in_time = [&] { return steps_[place].time <= latest && steps_[place].time < never; };
    for (; is_in_time() && (steps_[place].time <= from || !has(place, need)); ++seen) {
      place = next(place);
    }
    if (!is_in_time()) {
      from = never;
      break;
    }
    from = steps_[place].time;
    hold = waiting_hold(job, from, time_after(from, length));
    while (!steps_[next(place)].is_after(hold.from)) {
      place = next(place);
    }
  }
  work_ += seen;
  return from;
}

FreeProfile::Least FreeProfile::least(const Hold& hold, std::span<Quantity> amounts) const {
  std::size_t place = place_of(hold.from);
  Least least{steps_[place].slots, never};
  std::copy_n(amounts_.begin() + place * width_, width_, amounts.begin());
  const std::size_t first = place;
  std::size_t scarcest = place;
  for (; steps_[place].is_before(hold.to); place = next(place), ++work_) {
    if (steps_[place].slots <= least.slots) {
      least.slots = steps_[place].slots;
      scarcest = place;
    }
    for (std::size_t index = 0; index < width_; ++index) {
      amounts[index] = std::min(amounts[index], amounts_[place * width_ + index]);
    }
  }
  // Any of the amounts may be what is short, unless no slot is free.
  place = next(width_ > 0 && least.slots > 0 ? first : scarcest);
  while (steps_[place].time <= hold.from.time) {
    place = next(place);
  }
  least.grows_at = steps_[place].time;
  return least;
}

void FreeProfile::move_steps(std::size_t from, std::size_t to, std::size_t count) {
  work_ += static_cast<std::int64_t>(count / 8);
  std::memmove(steps_.data() + to, steps_.data() + from, count * sizeof(Step));
  if (width_ > 0) {
    std::memmove(amounts_.data() + to * width_, amounts_.data() + from * width_, count * width_ * sizeof(Quantity));
  }
}

void FreeProfile::move_gap_after(std::size_t place) {
  if (place < gap_begin_) {
    const std::size_t count = gap_begin_ - place - 1;
    move_steps(gap_begin_ -= count, gap_end_ -= count, count);
  } else {
    const std::size_t count = place + 1 - gap_end_;
    move_steps(std::exchange(gap_end_, gap_end_ + count), std::exchange(gap_begin_, gap_begin_ + count), count);
  }
}

// Afterwards the step before the gap begins at the moment.
void FreeProfile::split_at(const Moment& moment) {
  move_gap_after(place_of(moment));
  if (!steps_[gap_begin_ - 1].is_before(moment)) {
    return;
  }
  if (gap_begin_ == gap_end_) {
    const std::size_t room = steps_.size() / 2 + 2;
    steps_.insert(steps_.begin() + gap_begin_, room, {});
    amounts_.insert(amounts_.begin() + gap_begin_ * width_, room * width_, 0);
    gap_end_ += room;
  }
  steps_[gap_begin_] = {moment.time, moment.turn, steps_[gap_begin_ - 1].slots};
  std::copy_n(amounts_.begin() + (gap_begin_ - 1) * width_, width_, amounts_.begin() + gap_begin_ * width_);
  ++gap_begin_;
}

// Drops the step before the gap if it changes nothing.
void FreeProfile::join_last() {
  const std::size_t last = gap_begin_ - 1;
  const auto amounts = amounts_.begin() + last * width_;
  if (steps_[last].slots == steps_[last - 1].slots && std::equal(amounts - width_, amounts, amounts)) {
    --gap_begin_;
  }
}

void FreeProfile::change(const Hold& hold, const Need& need, int sign) {
  const auto add = [&](std::size_t place) {
    steps_[place].slots += sign * need.slots;
    for (std::size_t index = 0; index < width_; ++index) {
      amounts_[place * width_ + index] += sign * need.amounts[index];
    }
  };
  split_at(hold.to);
  split_at(hold.from);
  std::size_t place = gap_end_;
  for (; steps_[place].is_before(hold.to); ++place) {
    add(place);
  }
  work_ += static_cast<std::int64_t>(place - gap_end_);
  add(gap_begin_ - 1);
  join_last();
  move_gap_after(place);
  join_last();
}

}  // namespace slotsim::optimum
