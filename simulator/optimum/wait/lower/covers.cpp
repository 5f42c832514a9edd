#include "optimum/wait/lower/covers.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

namespace slotsim::optimum {
namespace {

constexpr double least_member_share = 1.0 / 150;
constexpr double least_blocked_share = 1.0 / 12;
constexpr double least_lack = 1e-6;  // far above the rounding of shares

}  // namespace

std::int64_t Covers::renew(std::span<const PricedStart> starts, std::span<const double> real) {
  constexpr int most_a_job = 12;
  constexpr std::size_t most_running = 64;
  constexpr std::size_t most_covers = 100'000;
  const std::span choices = relaxation_.choices();
  std::vector<std::uint8_t> counts(starts.size());
  std::size_t kept = 0;
  for (std::size_t index = 0; index < covers_.size(); ++index) {
    if (prices_[index] > 0) {
      ++counts[choices[covers_[index].blocked].job];
      prices_[kept] = prices_[index];
      std::swap(covers_[kept++], covers_[index]);
    }
  }
  covers_.erase(covers_.begin() + kept, covers_.end());
  prices_.resize(kept);

  // A job's start, and then perhaps a time at which to look at what runs beside it.
  std::vector<std::tuple<PoolId, double, bool, JobId>> events;
  for (JobId job = 0; job < starts.size(); ++job) {
    if (starts[job].start == never) {
      continue;
    }
    const PoolChoice& choice = choices[starts[job].choice];
    const bool is_plain = choice.is_whole && choice.length > 0 && relaxation_.spare_time(choice.pool) == 0;
    const double size = is_plain ? std::ranges::max(relaxation_.shares(choice)) : 0;
    if (size >= least_member_share) {
      events.emplace_back(choice.pool, starts[job].start, false, job);
    }
    if (size >= least_blocked_share && counts[job] < most_a_job && real[job] > starts[job].start) {
      const double part = static_cast<double>(std::min<std::uint64_t>(1 + random_() % 2000, 999)) / 1000;
      events.emplace_back(choice.pool, starts[job].start + part * choice.length, true, job);
    }
  }
  if (std::ranges::none_of(events, [](const auto& event) { return std::get<bool>(event); })) {
    events.clear();
  }
  std::ranges::sort(events);
  std::vector<Running> running;  // the last to finish first
  PoolId last_pool = no_pool;
  for (const auto& [pool, time, looks, job] : events) {
    running.resize(std::exchange(last_pool, pool) == pool ? std::min(running.size(), most_running) : 0);
    while (!running.empty() && running.back().finish <= time) {
      running.pop_back();
    }
    const Running own{starts[job].start + choices[starts[job].choice].length, starts[job].start, starts[job].choice};
    if (!looks) {
      running.insert(std::ranges::upper_bound(running, own.finish, std::greater<>(), &Running::finish), own);
    } else if (covers_.size() < most_covers) {
      try_cover(own, time, running);
    }
  }
  list_changes();
  return 30 * std::ssize(events) + 8 * std::ssize(changes_) + std::ssize(choices);
}

// Chance varies the covers, so that the prices can pick among them.
void Covers::try_cover(const Running& blocked, double time, std::span<const Running> running) {
  std::size_t row = 0;
  double spare = least_lack;
  for (std::size_t own = 0; own < relaxation_.rows(); ++own) {
    double excess = -1;
    for (const Running& other : running) {
      excess += share(other.choice, own);
    }
    if (excess > spare && share(blocked.choice, own) > 0) {
      row = own;
      spare = excess;
    }
  }
  if (spare <= least_lack) {
    return;
  }
  Cover cover{blocked.choice, {}, time, never, -never, 0, 0};
  const bool skips = random_() % 2 == 0;
  double lack = share(blocked.choice, row) - 1;
  double last_start = -never;
  for (const Running& other : running) {
    const double own = share(other.choice, row);
    if (lack > least_lack && random_() % 4 != 0) {
      break;
    }
    if (skips && own < spare - least_lack && random_() % 2 == 0) {
      spare -= other.choice == blocked.choice ? 0 : own;
    } else if (other.choice != blocked.choice && own > 0) {
      cover.members.push_back({other.choice, 0});
      lack += own;
      last_start = std::max(last_start, other.start);
      cover.to = other.finish - 1e-6 * (other.finish - other.start);
    }
  }
  const PoolChoice& choice = relaxation_.choices()[blocked.choice];
  if (random_() % 2 == 0) {
    const double first_end = relaxation_.instance().jobs[choice.job].arrival + 0.999 * choice.length;
    cover.from = std::clamp(first_end, std::min(last_start + (time - last_start) / 10, time), time);
  }
  const std::span stops = relaxation_.stops(choice.pool);
  const auto coming = std::ranges::upper_bound(stops, cover.from, {}, &PoolStop::down);
  cover.last_down = coming == stops.begin() ? -never : std::prev(coming)->down;
  cover.to = coming == stops.end() ? cover.to : std::min(cover.to, std::nextafter(coming->down, -never));
  cover.from = std::min(cover.from, cover.to);
  if (cover.members.empty() || lack <= least_lack || cover.from <= last_start || cover.to <= blocked.start ||
      std::min(last_start, blocked.start) <= cover.last_down) {
    return;
  }
  // A member that weighs more only makes the row weaker, so the weights are rounded up.
  for (Member& member : cover.members) {
    member.weight = static_cast<float>(std::min(share(member.choice, row) / lack * (1 + 1e-6), 1.0));
    cover.limit += member.weight;
  }
  cover.unit = (cover.to - blocked.start) / 10;
  prices_.push_back(cover.unit);
  covers_.push_back(std::move(cover));
}

void Covers::list_changes() {
  const std::span choices = relaxation_.choices();
  firsts_.assign(choices.size() + 2, 0);
  for (const Cover& cover : covers_) {
    firsts_[cover.blocked + 2] += 2;
    for (const Member& member : cover.members) {
      firsts_[member.choice + 2] += 2;
    }
  }
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  changes_.resize(firsts_.back());
  for (std::uint32_t index = 0; index < covers_.size(); ++index) {
    const Cover& cover = covers_[index];
    // For the starts before `last` that end after `end`, whichever way the sum is rounded.
    const auto add = [&](const Member& member, double end, double last) {
      const double first = std::max(end * (1 + 2 * time_error) - choices[member.choice].length, cover.last_down);
      const float weight = first < last ? member.weight : 0;
      changes_[firsts_[member.choice + 1]++] = {first, weight, index};
      changes_[firsts_[member.choice + 1]++] = {last, -weight, index};
    };
    add({cover.blocked, 1}, cover.from, cover.to);
    for (const Member& member : cover.members) {
      add(member, cover.to, cover.from);
    }
  }
  for (std::size_t choice = 0; choice < choices.size(); ++choice) {
    std::sort(changes_.begin() + firsts_[choice], changes_.begin() + firsts_[choice + 1],
              [](const Change& one, const Change& other) {
                return std::tie(one.time, one.weight, one.cover) < std::tie(other.time, other.weight, other.cover);
              });
  }
  loads_.assign(covers_.size(), 0);
}

double Covers::cost_of_start(std::uint32_t choice, double start) const {
  double sum = 0;
  for (const Change& change : changes(choice)) {
    sum += change.time < start || (change.time == start && change.weight < 0) ? cost(change) : 0;
  }
  return sum;
}

double Covers::worth() const {
  double worth = 0;
  for (std::size_t index = 0; index < covers_.size(); ++index) {
    worth += prices_[index] * covers_[index].limit;
  }
  return worth;
}

void Covers::follow_load(double step) {
  for (std::size_t index = 0; index < covers_.size(); ++index) {
    Cover& cover = covers_[index];
    prices_[index] = cover.step.next(prices_[index], cover.unit, std::exchange(loads_[index], 0) - cover.limit, step);
  }
}

}  // namespace slotsim::optimum
