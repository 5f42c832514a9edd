#include "optimum/wait/exact/exact_waits.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <span>
#include <tuple>
#include <utility>

#include "optimum/wait/exact/ways.hpp"
#include "optimum/wait/upper/list_scheduling.hpp"

namespace slotsim::optimum {
namespace {

using Bits = std::uint64_t;

constexpr Bits bit_of(std::size_t index) { return Bits{1} << index; }

// If all times are whole seconds, so is the least total wait.
bool has_whole_times(const Instance& instance, const Ways& ways) {
  const auto is_whole = [](double time) { return time == std::floor(time); };
  return std::ranges::all_of(
             ways.ways,
             [&](const Way& way) { return is_whole(way.length) && is_whole(instance.jobs[way.job].arrival); }) &&
         std::ranges::all_of(instance.outages,
                             [&](const Outage& own) { return is_whole(own.down) && is_whole(own.up); });
}

// For each host, the bit of the last earlier one that it could change places with; or 0.
std::vector<Bits> twins_of(const Instance& instance) {
  const Pools pools(instance, Merging::equal_hosts);
  std::vector<Bits> twins(instance.hosts.size());
  for (PoolId pool = 0; pool < pools.size(); ++pool) {
    Bits last = 0;
    for (const HostId host : pools[pool].hosts) {
      twins[host] = outages_of(instance, host).empty() ? std::exchange(last, bit_of(host)) : 0;
    }
  }
  return twins;
}

class StartOrderSearch {
 public:
  struct Result {
    double lower;
    double total;  // of the timetable
    std::optional<Timetable> timetable{};
  };

  StartOrderSearch(const WaitProblem& problem, const Ways& ways, const WaitPrices& prices, bool loses_jobs)
      : instance_(problem.instance),
        ways_(ways),
        prices_(prices),
        loses_jobs_(loses_jobs),
        is_whole_(has_whole_times(instance_, ways)),
        twins_(twins_of(instance_)),
        free_(ways.stocks) {
    for (std::uint32_t way = 0; way < ways.ways.size(); ++way) {
      if (jobs_.empty() || jobs_.back() != ways.ways[way].job) {
        jobs_.push_back(ways.ways[way].job);
        first_ways_.push_back(way);
      }
      hosts_of_way_.push_back(0);
      for (const Part& part : ways.ways[way].where.parts) {
        hosts_of_way_.back() |= bit_of(part.host);
      }
    }
    first_ways_.push_back(ways.ways.size());
  }

  Result run(double to_beat, std::int64_t most_work) && {
    cutoff_ = is_whole_ ? std::ceil(to_beat - 1e-3) - 0.999 : to_beat * (1 - 1e-10);
    double lower = to_beat;
    std::vector<State> states{{.time = instance_.jobs.front().arrival}};
    for (std::size_t layer = 0; layer < jobs_.size() && !states.empty(); ++layer) {
      // The middle layers need most, so each may have more than its share.
      const auto layers_left = static_cast<std::int64_t>(jobs_.size() - layer);
      const std::int64_t end = work_ + (most_work - work_) / (1 + layers_left / 3);
      std::ranges::stable_sort(states, {}, &State::bound);
      std::vector<State> next;
      std::size_t expanded = 0;
      for (; expanded < states.size() && (expanded == 0 || work_ + work_of_a_state * std::ssize(next) < end);
           ++expanded) {
        expand(states[expanded], next);
      }
      lower = expanded < states.size() ? std::min(lower, states[expanded].bound) : lower;
      states = undominated(std::move(next));
    }
    lower = is_whole_ ? std::min(std::ceil(lower - 1e-3), to_beat) : lower;
    if (states.empty()) {
      return {lower, to_beat};
    }
    const State& best = *std::ranges::min_element(states, {}, &State::waited);
    return {std::min(lower, best.waited), best.waited, timetable_from(best.trail)};
  }

 private:
  static constexpr std::int64_t work_of_a_state = 100;
  static constexpr std::uint32_t no_trail = no_host;

  struct Stay {
    double start;
    double finish;
    std::uint32_t way;
    std::uint32_t job;  // a position in `jobs_`
  };
  struct Trail {
    Stay last;
    std::uint32_t before;
  };
  struct State {
    Bits started = 0;
    double time = 0;  // of the last start
    double waited = 0;
    double covered = 0;  // the price of its starts
    double bound = 0;
    boost::container::small_vector<Stay, 4> running{};  // by finish
    Stay last{};
    std::uint32_t trail = no_trail;
  };
  // What the prices say from some time on.
  struct Outlook {
    double worth = 0;
    std::vector<double> costs{};
  };

  [[nodiscard]] double arrival_of(std::size_t job) const { return instance_.jobs[jobs_[job]].arrival; }
  [[nodiscard]] std::span<const Part> parts_of(std::uint32_t way) const {
    return {ways_.ways[way].where.parts.data(), ways_.ways[way].where.parts.size()};
  }

  void add_to_free(const Stay& stay, int sign) {
    for (const auto& [stock, amount] : ways_.ways[stay.way].takes) {
      free_[stock] += sign * amount;
    }
  }

  // The first start from `stay.start` on that the outages allow.
  [[nodiscard]] Stay past_outages(Stay stay) const {
    const Way& way = ways_.ways[stay.way];
    const double last_try = loses_jobs_ ? prices_.relaxation().last_try_from(way.job) : never;
    while (stay.start < never) {
      stay.finish = time_after(stay.start, way.length);
      Outage first{0, never, never};
      for (const Part& part : way.where.parts) {
        const auto coming = outages_after(outages_of(instance_, part.host), stay.start);
        first = !coming.empty() && coming.front().down < first.down ? coming.front() : first;
      }
      if (first.down > stay.start && (first.down >= stay.finish || stay.start >= last_try)) {
        stay.finish = std::min(stay.finish, first.down);
        break;
      }
      stay.start = first.down > stay.start && last_try < first.down ? last_try : first.up;
    }
    return stay;
  }

  // The earliest stay of each way of the jobs that are left, but for those that cannot come next. Room only grows.
  void find_stays(const State& state) {
    stays_.clear();
    for (const Stay& stay : state.running) {
      add_to_free(stay, -1);
    }
    Bits lacking = ~state.started;
    double first_end = never;
    is_found_.assign(ways_.ways.size(), false);
    for (std::size_t ended = 0; ended <= state.running.size(); ++ended) {
      const double time = ended == 0 ? state.time : state.running[ended - 1].finish;
      if (ended > 0) {
        add_to_free(state.running[ended - 1], 1);
      }
      for (std::uint32_t job = 0; job < jobs_.size() && std::max(time, arrival_of(job)) <= first_end; ++job) {
        if ((lacking & bit_of(job)) != 0 && add_stays(job, std::max(time, arrival_of(job)), first_end)) {
          lacking &= ~bit_of(job);
        }
      }
    }
    // A job that could run to its end before another starts may as well do so.
    const bool ends_after_start =
        std::ranges::any_of(stays_, [&](const Stay& own) { return own.finish == first_end && own.start < first_end; });
    std::erase_if(
        stays_, [&](const Stay& own) { return own.start > first_end || (own.start == first_end && ends_after_start); });
  }

  // Whether all its ways have been found.
  bool add_stays(std::uint32_t job, double time, double& first_end) {
    const auto is_free = [&](const Way::Take& take) { return take.amount <= free_[take.stock]; };
    bool has_all = true;
    for (std::uint32_t way = first_ways_[job]; way < first_ways_[job + 1]; ++way, ++work_) {
      if (!is_found_[way] && std::ranges::all_of(ways_.ways[way].takes, is_free)) {
        is_found_[way] = true;
        if (const Stay stay = past_outages({time, time, way, job}); stay.start < never) {
          stays_.push_back(stay);
          first_end = std::min(first_end, stay.finish);
        }
      }
      has_all = has_all && is_found_[way];
    }
    return has_all;
  }

  // Of equal hosts that are empty, the first will do.
  [[nodiscard]] bool passes_over_a_twin(const State& state, const Stay& stay) const {
    Bits busy = 0;
    for (const Stay& other : state.running) {
      busy |= other.finish > stay.start ? hosts_of_way_[other.way] : 0;
    }
    return std::ranges::any_of(parts_of(stay.way), [&](const Part& part) {
      return (busy & bit_of(part.host)) == 0 && (twins_[part.host] & ~(busy | hosts_of_way_[stay.way])) != 0;
    });
  }

  const Outlook& outlook_from(double time) {
    const auto [entry, is_new] = outlooks_.try_emplace(time);
    if (is_new) {
      const std::int64_t before = prices_.work();
      entry->second.worth = prices_.worth_from(time);
      for (const JobId job : jobs_) {
        entry->second.costs.push_back(prices_.least_cost(job, time));
      }
      work_ += prices_.work() - before + 10 * std::ssize(jobs_);
    }
    return entry->second;
  }

  double bound_of(const State& state) {
    const Outlook& outlook = outlook_from(state.time);
    double plain = 0;
    double priced = state.covered - outlook.worth;
    for (std::size_t job = 0; job < jobs_.size(); ++job) {
      if ((state.started & bit_of(job)) == 0) {
        plain += std::max(state.time - arrival_of(job), 0.0);
        priced += outlook.costs[job];
      }
    }
    for (const Stay& stay : state.running) {
      priced += prices_.cost_of_stay(jobs_[stay.job], parts_of(stay.way), state.time, stay.finish);
    }
    work_ += 30 + std::ssize(jobs_) / 2 + 15 * std::ssize(state.running);
    return state.waited + std::max(plain, priced);
  }

  void expand(const State& state, std::vector<State>& next) {
    find_stays(state);
    for (const Stay& stay : stays_) {
      if (passes_over_a_twin(state, stay)) {
        continue;
      }
      State child{state.started | bit_of(stay.job), stay.start, state.waited + (stay.start - arrival_of(stay.job)),
                  state.covered + prices_.cost_of_start(jobs_[stay.job], parts_of(stay.way), stay.start)};
      child.running = state.running;
      child.running.insert(std::ranges::upper_bound(child.running, stay.finish, {}, &Stay::finish), stay);
      child.running.erase(child.running.begin(),
                          std::ranges::upper_bound(child.running, stay.start, {}, &Stay::finish));
      child.bound = std::max(state.bound, bound_of(child));
      child.last = stay;
      child.trail = state.trail;
      if (child.bound <= cutoff_) {
        next.push_back(std::move(child));
      }
    }
  }

  // Whatever follows `other` can follow `state` too, if need be a little later.
  [[nodiscard]] bool dominates(const State& state, const State& other) const {
    double delay = std::max(state.time - other.time, 0.0);
    for (const Stay& stay : state.running) {
      const auto same = std::ranges::find(other.running, stay.way, &Stay::way);
      delay = std::max(delay, stay.finish - (same == other.running.end() ? other.time : same->finish));
    }
    const auto left = static_cast<double>(jobs_.size() - std::popcount(state.started));
    return (delay == 0 || instance_.outages.empty()) && state.waited + delay * left <= other.waited;
  }

  std::vector<State> undominated(std::vector<State> states) {
    constexpr std::size_t most_compared = 200;
    std::vector<State*> order(states.size());
    std::ranges::transform(states, order.begin(), [](State& state) { return &state; });
    std::ranges::sort(order, {},
                      [](const State* own) { return std::tuple(own->started, own->waited, own->time, own); });
    work_ += work_of_a_state / 2 * std::ssize(states);
    std::vector<State> kept;
    std::size_t first = 0;
    for (State* state : order) {
      first = kept.empty() || kept.back().started != state->started ? kept.size() : first;
      const std::span rivals = std::span(kept).subspan(std::max(first + most_compared, kept.size()) - most_compared);
      const auto better =
          std::find_if(rivals.rbegin(), rivals.rend(), [&](const State& own) { return dominates(own, *state); });
      work_ += 2 * (better - rivals.rbegin());
      if (better == rivals.rend()) {
        trails_.push_back({state->last, state->trail});
        state->trail = trails_.size() - 1;
        kept.push_back(std::move(*state));
      }
    }
    return kept;
  }

  [[nodiscard]] Timetable timetable_from(std::uint32_t trail) const {
    Timetable timetable{std::vector<Reservation>(instance_.jobs.size())};
    for (; trail != no_trail; trail = trails_[trail].before) {
      const Stay& stay = trails_[trail].last;
      const Way& way = ways_.ways[stay.way];
      timetable.jobs[way.job] = {stay.start, stay.finish, way.where.parts, way.where.devices,
                                 stay.finish < time_after(stay.start, way.length)};
    }
    return timetable;
  }

  const Instance& instance_;
  const Ways& ways_;
  const WaitPrices& prices_;
  bool loses_jobs_;
  bool is_whole_;
  std::vector<Bits> twins_;
  std::vector<JobId> jobs_;
  std::vector<std::uint32_t> first_ways_;
  std::vector<Bits> hosts_of_way_;
  std::map<double, Outlook> outlooks_;
  std::vector<Trail> trails_;
  double cutoff_ = 0;
  std::int64_t work_ = 0;
  // Of one state.
  std::vector<Quantity> free_;
  std::vector<bool> is_found_;
  std::vector<Stay> stays_;
};

}  // namespace

ExactWaits search_exact_waits(const WaitProblem& problem, const WaitPrices& prices, double to_beat,
                              std::int64_t most_work) {
  const Instance& instance = problem.instance;
  const auto ways =
      std::ranges::count(problem.counted, true) <= most_jobs_for_exact_waits ? all_ways(problem) : std::nullopt;
  ExactWaits found;
  // A job is lost to an outage only if that shortens the waits.
  for (const bool loses_jobs : {false, true}) {
    if (!ways || (loses_jobs && instance.outages.empty())) {
      break;
    }
    auto [lower, total, timetable] = StartOrderSearch(problem, *ways, prices, loses_jobs).run(to_beat, most_work);
    found.lower = lower;
    // The search leaves out the attempts that would use up a job's retries.
    if (timetable && (instance.rules.retries == 0 || std::ranges::none_of(timetable->jobs, &Reservation::is_lost))) {
      if (std::optional whole = with_the_other_jobs(problem, std::move(*timetable))) {
        found.better = std::move(whole);
        to_beat = total;
      }
    }
  }
  return found;
}

}  // namespace slotsim::optimum
