#include "optimum/wait/lower/wait_prices.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "optimum/wait/lower/fluid_bound.hpp"

namespace slotsim::optimum {
namespace {

// A job is spread over the pools that cost up to this share more than its best. Else all would rush to the same one.
constexpr double near_tie = 0.05;
constexpr std::size_t refinement = 3;

}  // namespace

WaitPrices::WaitPrices(const WaitProblem& problem, const Timetable& timetable)
    : relaxation_(problem),
      instance_(problem.instance),
      covers_(relaxation_),
      lines_(relaxation_.pools().size(), PriceLine(relaxation_.rows(), instance_.jobs.front().arrival)),
      times_(lines_.size()),
      cells_(relaxation_.choices().size()),
      real_starts_(instance_.jobs.size()),
      starts_(instance_.jobs.size()) {
  const Pools& pools = relaxation_.pools();
  for (JobId job = 0; job < instance_.jobs.size(); ++job) {
    const Reservation& own = timetable.jobs[job];
    const double arrival = instance_.jobs[job].arrival;
    real_starts_[job] = own.start;
    for (std::uint32_t index = relaxation_.first_choice(job); index < relaxation_.first_choice(job + 1); ++index) {
      const PoolChoice& choice = relaxation_.choices()[index];
      if (std::ranges::any_of(own.parts, [&](const Part& part) { return pools.of_host(part.host) == choice.pool; })) {
        starts_[job] = {own.start, index};
        times_[choice.pool].insert(times_[choice.pool].end(), {arrival, arrival + choice.length, own.finish});
      }
    }
  }
  mean_starts_ = real_starts_;
  for (PoolId pool = 0; pool < pools.size(); ++pool) {
    std::vector<double>& times = times_[pool];
    for (const Outage& outage : pools[pool].outages) {
      times.insert(times.end(), {outage.down, outage.up});
    }
    std::erase_if(times, [&](double time) { return time <= instance_.jobs.front().arrival || time == never; });
    std::ranges::sort(times);
    // In a narrower cell, rounding would swamp the load.
    const auto is_close = [](double one, double other) { return other - one <= 1e-10 * other; };
    times.erase(std::ranges::unique(times, is_close).begin(), times.end());
  }
}

void WaitPrices::set_grid(std::size_t stride) {
  std::vector<double> edges;
  for (PoolId pool = 0; pool < lines_.size(); ++pool) {
    PriceLine& line = lines_[pool];
    edges.clear();
    for (std::size_t left = times_[pool].size(); left > 0; left -= std::min(left, stride)) {
      edges.push_back(times_[pool][left - 1]);
    }
    std::ranges::reverse(edges);
    line.set_grid(edges);
    const double begin = instance_.jobs.front().arrival;
    const double end = edges.empty() ? begin : edges.back();
    const auto point = [&](double time) { return line.point(std::clamp(time, begin, end)); };
    for (const auto& [host, down, up] : relaxation_.pools()[pool].outages) {
      line.add_load(point(down), point(up), relaxation_.shares_of_host(host), 1);
      line.add_load(point(down), point(down + relaxation_.spare_time(pool)), relaxation_.shares_of_host(host), -1);
    }
    line.take_load_from_room();
  }
  std::ranges::transform(relaxation_.choices(), cells_.begin(), [&](const PoolChoice& choice) {
    const double arrival = instance_.jobs[choice.job].arrival;
    return std::pair(lines_[choice.pool].point(arrival).cell, lines_[choice.pool].point(arrival + choice.length).cell);
  });
  work_ += 20 * std::ssize(cells_);
}

// On the fullest row of each pool.
void WaitPrices::set_first_prices() {
  const std::size_t rows = relaxation_.rows();
  std::vector<double> loads(lines_.size() * rows);
  for (const PoolChoice& choice : relaxation_.choices()) {
    for (std::size_t row = 0; row < rows; ++row) {
      loads[choice.pool * rows + row] += choice.length * relaxation_.shares(choice)[row];
    }
  }
  for (auto first = loads.begin(); first != loads.end(); first += rows) {
    const auto fullest = std::max_element(first, first + rows);
    std::fill_n(first, rows, 0);
    *fullest = 1;
  }
  for (JobId job = 0; job < starts_.size(); ++job) {
    if (const double arrival = instance_.jobs[job].arrival;
        starts_[job].start > arrival && starts_[job].start < never) {
      const PoolId pool = relaxation_.choices()[starts_[job].choice].pool;
      PriceLine& line = lines_[pool];
      line.add_load(line.point(arrival), line.point(starts_[job].start), {&loads[pool * rows], rows}, 1);
    }
  }
  for (PriceLine& line : lines_) {
    line.price_by_queue();
  }
}

// The cost is linear in the start until the start or the end meets an edge, or the start a cover's change.
void WaitPrices::scan(std::uint32_t index, const Starts& starts, Offer& best) const {
  const PoolChoice& choice = relaxation_.choices()[index];
  const PriceLine& line = lines_[choice.pool];
  const std::span shares = relaxation_.shares(choice);
  const std::span changes = covers_.changes(index);
  const double arrival = instance_.jobs[choice.job].arrival;
  PriceLine::Point start = starts.first;
  PriceLine::Point finish = starts.finish;
  std::uint32_t passed = 0;
  double covered = 0;
  std::int64_t steps = 0;
  for (;; ++steps) {
    // Of the changes at one time, the falls come first.
    for (; passed < changes.size() &&
           (changes[passed].time < start.time || (changes[passed].time == start.time && changes[passed].weight <= 0));
         ++passed) {
      covered += covers_.cost(changes[passed]);
    }
    const double held = line.cost_until(finish, shares) - line.cost_until(start, shares);
    if (const double cost = start.time - arrival + held + covered; cost < best.cost) {
      best = {cost, start, finish, passed};
    }
    for (; passed < changes.size() && changes[passed].time <= start.time; ++passed) {
      covered += covers_.cost(changes[passed]);
    }
    const double by_start = line.end_of(start.cell);
    const double by_finish = starts.is_cut ? never : line.end_of(finish.cell) - choice.length;
    const double other = passed < changes.size() ? std::min(starts.last, changes[passed].time) : starts.last;
    const double next = std::min({by_start, by_finish, other});
    // Between two such times the cost is at least that at one of them.
    if (start.time >= starts.last || next - arrival >= best.cost) {
      break;
    }
    start = {std::max(next, start.time), start.cell + (by_start == next ? 1U : 0U)};
    finish = {starts.is_cut ? finish.time : start.time + choice.length, finish.cell + (by_finish == next ? 1U : 0U)};
  }
  work_ += (3 + steps) * (4 + std::ssize(shares)) / 2 + passed;
}

// Its cost is `most_cost` if no start is cheaper.
WaitPrices::Offer WaitPrices::best_offer(std::uint32_t index, double from, double most_cost) const {
  const PoolChoice& choice = relaxation_.choices()[index];
  const PriceLine& line = lines_[choice.pool];
  const double arrival = instance_.jobs[choice.job].arrival;
  const auto whole_runs = [&](double first, double last) -> Starts {
    if (first == arrival) {
      return {{first, cells_[index].first}, {first + choice.length, cells_[index].second}, last, false};
    }
    return {line.point(first), line.point(first + choice.length), last, false};
  };
  Offer best{most_cost};
  const std::span stops = relaxation_.stops(choice.pool);
  auto stop = std::ranges::upper_bound(stops, from, {}, &PoolStop::down);
  from = stop == stops.begin() ? from : std::max(from, std::prev(stop)->up);
  for (; stop != stops.end() && from - arrival < best.cost; from = (stop++)->up) {
    const double last_safe = std::min(stop->down * (1 + 2 * time_error) - choice.length, stop->down);
    const double first_cut = std::max({from, stop->down - choice.length, relaxation_.last_try_from(choice.job)});
    if (const double last = stop->up > stop->down ? last_safe : std::min(first_cut, stop->down); from <= last) {
      scan(index, whole_runs(from, last), best);
    }
    if (first_cut < stop->down && first_cut - arrival < best.cost) {
      scan(index, {line.point(first_cut), line.point(stop->down), stop->down, true}, best);
    }
    work_ += 20;
  }
  if (stop == stops.end() && from - arrival < best.cost) {
    scan(index, whole_runs(from, never), best);
  }
  return best;
}

double WaitPrices::price_job(JobId job) {
  const std::uint32_t first = relaxation_.first_choice(job);
  const std::span choices = relaxation_.choices().subspan(first, relaxation_.first_choice(job + 1) - first);
  if (offers_.size() < choices.size()) {
    offers_.resize(choices.size());
  }
  double least = never;
  for (std::uint32_t own = 0; own < choices.size(); ++own) {
    const double most = least * (1 + near_tie) + 1e-9;
    offers_[own] = best_offer(first + own, instance_.jobs[job].arrival, most);
    offers_[own].cost = offers_[own].cost < most ? std::max(offers_[own].cost, 0.0) : never;
    if (offers_[own].cost < least) {
      least = offers_[own].cost;
      starts_[job] = {offers_[own].start.time, first + own};
    }
  }
  if (least == never) {
    return 0;
  }
  const auto weight_of = [&](std::uint32_t own) {
    const double nearness = std::max(least * (1 + near_tie) + 1e-9 - offers_[own].cost, 0.0);
    return nearness * static_cast<double>(relaxation_.pools()[choices[own].pool].slots);
  };
  double weights = 0;
  for (std::uint32_t own = 0; choices.size() > 1 && own < choices.size(); ++own) {
    weights += weight_of(own);
  }
  for (std::uint32_t own = 0; own < choices.size(); ++own) {
    if (const double weight = choices.size() > 1 ? weight_of(own) / weights : 1; weight > 0) {
      const Offer& offer = offers_[own];
      lines_[choices[own].pool].add_load(offer.start, offer.finish, relaxation_.shares(choices[own]), weight);
      covers_.add_load(covers_.changes(first + own).first(offer.changes), weight);
    }
  }
  mean_starts_[job] += (starts_[job].start - mean_starts_[job]) / 16;
  work_ += 4 * std::ssize(choices);
  return least;
}

// The bound at the present prices.
double WaitPrices::price_jobs() {
  long double costs = 0;
  const std::span choices = relaxation_.choices();
  for (std::size_t index = 0; index < choices.size(); index = relaxation_.first_choice(choices[index].job + 1)) {
    costs += price_job(choices[index].job);
  }
  return static_cast<double>(costs) - worth_from(instance_.jobs.front().arrival);
}

void WaitPrices::run_stage(int passes, std::int64_t most_work, const Effort& effort) {
  constexpr double first_step = 0.4;
  constexpr double last_step = 0.04;
  constexpr int renewal = 5;
  const std::int64_t begun = work_;
  double done = 0;
  for (int pass = 1; done < 1 && bound_ < effort.enough; ++pass) {
    const std::int64_t before = work_;
    bound_ = std::max(bound_, price_jobs());
    const double step = first_step * std::pow(last_step / first_step, done);
    for (PriceLine& line : lines_) {
      line.follow_load(step);
      work_ += static_cast<std::int64_t>(2 * line.cells() * relaxation_.rows());
    }
    covers_.follow_load(step);
    work_ += static_cast<std::int64_t>(2 * covers_.size());
    // Covers need many passes to pay.
    if (pass % renewal == 0 && done < 0.7 && (work_ - before) * 30 < most_work) {
      work_ += covers_.renew(starts_, real_starts_);
    }
    done = std::max(1.0 * pass / passes, static_cast<double>(work_ - begun) / static_cast<double>(most_work));
    if (effort.progress) {
      effort.progress(std::min(1.0, static_cast<double>(work_) / static_cast<double>(effort.most_work)));
    }
  }
}

void WaitPrices::raise(const Effort& effort) {
  bound_ = fluid_bound(relaxation_);
  // On the first grid a job waits through few cells.
  double crossed = 0;
  for (JobId job = 0; job < starts_.size(); ++job) {
    if (starts_[job].start < never) {
      const std::vector<double>& times = times_[relaxation_.choices()[starts_[job].choice].pool];
      crossed += static_cast<double>(std::ranges::upper_bound(times, starts_[job].start) -
                                     std::ranges::upper_bound(times, instance_.jobs[job].arrival));
    }
  }
  std::size_t stride = refinement;
  while (crossed > 3.0 * static_cast<double>(stride * starts_.size())) {
    stride *= refinement;
  }
  set_grid(stride);
  set_first_prices();
  const int coarse_passes = std::max(effort.passes / 3, 1);
  for (bool is_last = false; bound_ < effort.enough;) {
    const std::int64_t left = std::max<std::int64_t>(effort.most_work - work_, 4);
    const std::int64_t before = work_;
    run_stage(is_last ? effort.passes : coarse_passes, is_last ? left : left / 4, effort);
    if (is_last) {
      break;
    }
    // A finer grid costs about twice as much a pass, and needs as many passes.
    const double affordable = static_cast<double>(effort.most_work - work_) / static_cast<double>(work_ - before);
    if (affordable > 3) {
      set_grid(stride /= refinement);
    }
    is_last = stride == 1 || affordable < 9;
  }
}

double WaitPrices::least_cost(JobId job, double from) const {
  double least = never;
  for (std::uint32_t index = relaxation_.first_choice(job); index < relaxation_.first_choice(job + 1); ++index) {
    least = best_offer(index, std::max(from, instance_.jobs[job].arrival), least).cost;
  }
  return least;
}

double WaitPrices::cost_of_start(JobId job, std::span<const Part> parts, double start) const {
  for (std::uint32_t index = relaxation_.first_choice(job); index < relaxation_.first_choice(job + 1); ++index) {
    if (relaxation_.choices()[index].pool == relaxation_.pools().of_host(parts.front().host)) {
      return covers_.cost_of_start(index, start);
    }
  }
  return 0;
}

double WaitPrices::cost_of_stay(JobId job, std::span<const Part> parts, double from, double to) const {
  double cost = 0;
  for (std::uint32_t index = relaxation_.first_choice(job); index < relaxation_.first_choice(job + 1); ++index) {
    const PoolChoice& choice = relaxation_.choices()[index];
    double slots = 0;
    for (const Part& part : parts) {
      slots += relaxation_.pools().of_host(part.host) == choice.pool ? part.slots : 0;
    }
    if (const PriceLine& line = lines_[choice.pool]; slots > 0) {
      const std::span shares = relaxation_.shares(choice);
      cost += slots / instance_.jobs[job].slots *
              (line.cost_until(line.point(to), shares) - line.cost_until(line.point(from), shares));
    }
  }
  return cost;
}

// With a margin for the rounding of long sums.
double WaitPrices::worth_from(double from) const {
  double worth = covers_.worth();
  for (PoolId pool = 0; pool < lines_.size(); ++pool) {
    worth +=
        lines_[pool].worth_from(from, relaxation_.spare_time(pool) > 0) + 1e-9 * lines_[pool].worth_from(-never, false);
  }
  return worth * (1 + 1e-9);
}

}  // namespace slotsim::optimum
