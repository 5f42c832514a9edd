#include "optimum/patterns/repacking.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "optimum/bounds/pools.hpp"
#include "optimum/patterns/growing_program.hpp"
#include "optimum/patterns/host_fill.hpp"
#include "optimum/schedule/occupancy.hpp"
#include "optimum/schedule/timelines.hpp"

namespace slotsim::optimum {
namespace {

// Equal hosts that are yet to get a fill.
struct HostKind {
  std::vector<HostId> hosts;
  std::vector<double> worths;  // by kind of job; 0 where it is not eligible
  HostFiller filler;
};

struct Pattern {
  std::size_t host_kind = 0;
  Fill fill{};
};

// The program has a row for each kind of job, then one for each kind of host, and a column for each pattern.
class Repacker {
 public:
  Repacker(const Instance& instance, JobKinds kinds, std::vector<HostKind> host_kinds, double effort)
      : instance_(instance),
        kinds_(std::move(kinds)),
        host_kinds_(std::move(host_kinds)),
        program_(limits(), largest_worth()),
        most_work_(3e8 * effort) {
    for (const std::vector<JobId>& jobs : kinds_) {
      supply_.push_back(std::ssize(jobs));
    }
  }

  void learn_from(const Schedule& schedule) {
    std::vector<std::vector<std::pair<std::uint32_t, JobId>>> guests(instance_.hosts.size());
    for (std::uint32_t kind = 0; kind < kinds_.size(); ++kind) {
      for (const JobId job : kinds_[kind]) {
        if (const HostId host = schedule.placements[job].host; host != no_host) {
          guests[host].emplace_back(kind, job);
        }
      }
    }
    for (std::size_t host_kind = 0; host_kind < host_kinds_.size(); ++host_kind) {
      for (const HostId host : host_kinds_[host_kind].hosts) {
        Fill fill;
        for (const auto& [kind, job] : guests[host]) {
          fill.push_back(host_kinds_[host_kind].filler.seat_for(kind, schedule.devices_of(schedule.allocation(job))));
        }
        add_pattern({host_kind, std::move(fill)});
      }
    }
  }

  void find_patterns(double enough) {
    constexpr std::size_t patience = 5;  // rounds
    std::vector<double> worths;
    while (work() < most_work_ && solve() && program_.worth() < enough) {
      worths.push_back(program_.worth());
      if (worths.size() > patience && worths.back() <= worths[worths.size() - patience - 1] * (1 + 2e-4)) {
        return;
      }
      add_better_patterns();
    }
  }

  void fix_hosts(Schedule& schedule) {
    while (solve()) {
      if (work() < 2 * most_work_) {
        add_better_patterns();
      }
      if (!solve() || !fix_some(schedule)) {
        return;
      }
      renew_patterns();
    }
  }

 private:
  [[nodiscard]] int row_of(std::size_t host_kind) const { return static_cast<int>(kinds_.size() + host_kind); }

  [[nodiscard]] std::vector<double> limits() const {
    std::vector<double> all;
    all.reserve(kinds_.size() + host_kinds_.size());
    for (const std::vector<JobId>& jobs : kinds_) {
      all.push_back(static_cast<double>(jobs.size()));
    }
    for (const HostKind& own : host_kinds_) {
      all.push_back(static_cast<double>(own.hosts.size()));
    }
    return all;
  }

  [[nodiscard]] double largest_worth() const {
    double largest = 0;
    for (const HostKind& own : host_kinds_) {
      largest = std::max(largest, std::ranges::max(own.worths));
    }
    return largest > 0 ? largest : 1;
  }

  [[nodiscard]] double work() const {
    double total = program_work_;
    for (const HostKind& own : host_kinds_) {
      total += own.filler.work();
    }
    return total;
  }

  bool solve() {
    program_work_ += 1000 * static_cast<double>(patterns_.size() + 10);
    return program_.solve();
  }

  [[nodiscard]] static std::uint64_t key_of(const Pattern& pattern) {
    std::uint64_t key = Random(~pattern.host_kind)();
    for (const Seat& seat : pattern.fill) {
      key += Random(seat.kind)();
    }
    return key;
  }

  void add_pattern(Pattern pattern) {
    if (!known_.insert(key_of(pattern)).second) {
      return;
    }
    std::vector<GrowingProgram::Entry> entries{{row_of(pattern.host_kind), 1}};
    double worth = 0;
    for (const Seat& seat : pattern.fill) {
      entries.push_back({static_cast<int>(seat.kind), 1});
      worth += host_kinds_[pattern.host_kind].worths[seat.kind];
    }
    program_.add_column(worth, std::move(entries));
    patterns_.push_back(std::move(pattern));
  }

  template <typename Predicate>
  void remove_patterns(const Predicate& goes) {
    std::vector<int> gone;
    std::vector<Pattern> kept;
    for (int column = 0; column < std::ssize(patterns_); ++column) {
      if (goes(column)) {
        gone.push_back(column);
        known_.erase(key_of(patterns_[column]));
      } else {
        kept.push_back(std::move(patterns_[column]));
      }
    }
    patterns_ = std::move(kept);
    program_.remove_columns(gone);
  }

  // Columns that lose much are seldom wanted again, and slow every step of the solver.
  void forget_poor_patterns() {
    const std::size_t most = 3 * (kinds_.size() + host_kinds_.size()) + 100;
    if (patterns_.size() <= most) {
      return;
    }
    std::vector<double> losses(patterns_.size());
    for (int column = 0; column < std::ssize(losses); ++column) {
      losses[column] = program_.loss(column);
    }
    const auto last = losses.begin() + static_cast<std::ptrdiff_t>(most);
    std::ranges::nth_element(losses, last);
    remove_patterns([&](int column) { return !program_.is_basic(column) && program_.loss(column) > *last; });
  }

  // Starts from the patterns in use, which just pay their way.
  void add_better_patterns() {
    constexpr int tries = 30;
    std::vector<std::vector<Fill>> starts(host_kinds_.size(), std::vector<Fill>(1));
    for (int column = 0; column < std::ssize(patterns_); ++column) {
      const double amount = program_.amount(column);
      const std::size_t copies = amount > 1e-6 ? 1 + static_cast<std::size_t>(std::log2(1 + amount)) : 0;
      std::vector<Fill>& own = starts[patterns_[column].host_kind];
      own.insert(own.end(), copies, patterns_[column].fill);
    }
    forget_poor_patterns();
    for (std::size_t host_kind = 0; host_kind < host_kinds_.size(); ++host_kind) {
      HostKind& own = host_kinds_[host_kind];
      if (own.hosts.empty()) {
        continue;
      }
      std::vector<double> profits = own.worths;
      for (int kind = 0; kind < std::ssize(profits); ++kind) {
        profits[kind] -= program_.price(kind);
      }
      own.filler.set_market(std::move(profits), supply_);
      for (Fill& fill : starts[host_kind]) {
        if (own.filler.improve(fill, tries, random_) > program_.price(row_of(host_kind)) * (1 + 1e-6)) {
          add_pattern({host_kind, std::move(fill)});
        }
      }
    }
  }

  // The part of a fill for which there are jobs left.
  [[nodiscard]] Fill within_supply(const Fill& fill) {
    Fill rest;
    for (const Seat& seat : fill) {
      if (supply_[seat.kind] > 0) {
        --supply_[seat.kind];
        rest.push_back(seat);
      }
    }
    for (const Seat& seat : rest) {
      ++supply_[seat.kind];
    }
    return rest;
  }

  bool fix(const Pattern& pattern, Schedule& schedule) {
    HostKind& own = host_kinds_[pattern.host_kind];
    if (own.hosts.empty() || within_supply(pattern.fill).size() < pattern.fill.size()) {
      return false;
    }
    const HostId host = own.hosts.back();
    own.hosts.pop_back();
    program_.set_limit(row_of(pattern.host_kind), static_cast<double>(own.hosts.size()));
    for (const Seat& seat : pattern.fill) {
      // The earliest jobs of a kind get its seats.
      const JobId job = *(kinds_[seat.kind].end() - supply_[seat.kind]--);
      program_.set_limit(static_cast<int>(seat.kind), static_cast<double>(supply_[seat.kind]));
      const Part part{host, instance_.jobs[job].slots};
      const double start = instance_.jobs[job].arrival;
      schedule.placements[job] = {start, finish_on(instance_, job, {&part, 1}, start), host, Outcome::completed};
      if (!instance_.is_plain()) {
        schedule.allocations[job] = schedule.allocate({&part, 1}, own.filler.devices_of(seat, host));
      }
    }
    return true;
  }

  // The solution's whole hosts; or failing those, a share of the hosts that are nearest to whole.
  bool fix_some(Schedule& schedule) {
    std::vector<std::pair<double, int>> fractions;
    double hosts = 0;
    std::size_t fixed = 0;
    for (int column = 0; column < std::ssize(patterns_); ++column) {
      double amount = program_.amount(column);
      for (; amount > 1 - 1e-6 && fix(patterns_[column], schedule); --amount) {
        ++fixed;
      }
      if (amount > 1e-6) {
        fractions.emplace_back(-amount, column);
        hosts += amount;
      }
    }
    std::ranges::sort(fractions);
    const double wanted = hosts * (work() < 2 * most_work_ ? 0.25 : 1);
    for (const auto& [amount, column] : fractions) {
      if (fixed > 0 && static_cast<double>(fixed) >= wanted) {
        break;
      }
      fixed += fix(patterns_[column], schedule) ? 1 : 0;
    }
    return fixed > 0;
  }

  // Those in use lose the jobs that have run out, and the other patterns with such jobs go.
  void renew_patterns() {
    std::vector<Pattern> trimmed;
    remove_patterns([&](int column) {
      const auto& [host_kind, fill] = patterns_[column];
      if (host_kinds_[host_kind].hosts.empty()) {
        return true;
      }
      Fill rest = within_supply(fill);
      const bool is_short = rest.size() < fill.size();
      if (is_short && program_.amount(column) > 1e-6) {
        trimmed.push_back({host_kind, std::move(rest)});
      }
      return is_short;
    });
    for (Pattern& pattern : trimmed) {
      add_pattern(std::move(pattern));
    }
    for (std::size_t host_kind = 0; host_kind < host_kinds_.size(); ++host_kind) {
      if (!host_kinds_[host_kind].hosts.empty()) {
        add_pattern({.host_kind = host_kind});
      }
    }
  }

  const Instance& instance_;
  JobKinds kinds_;
  std::vector<HostKind> host_kinds_;
  GrowingProgram program_;
  double most_work_;
  double program_work_ = 0;
  std::vector<std::int64_t> supply_;  // by kind: the jobs without a seat
  std::vector<Pattern> patterns_;     // by column
  std::set<std::uint64_t> known_;     // their keys
  Random random_{0};
};

std::vector<bool> hosts_that_stay(const Instance& instance, const Schedule& schedule) {
  std::vector<bool> stays(instance.hosts.size());
  for (HostId host = 0; host < stays.size(); ++host) {
    stays[host] = !HostFiller::suits(instance, host);
  }
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    for (const Part& part : schedule.parts_of(schedule.allocation(job))) {
      stays[part.host] = stays[part.host] || !is_movable(instance, job);
    }
  }
  return stays;
}

std::vector<HostKind> kinds_of_hosts(const Instance& instance, const Pools& pools, const JobKinds& kinds,
                                     const std::vector<bool>& stays) {
  std::vector<HostKind> host_kinds;
  for (PoolId pool = 0; pool < pools.size(); ++pool) {
    std::vector<HostId> hosts(pools[pool].hosts.rbegin(), pools[pool].hosts.rend());
    std::erase_if(hosts, [&](HostId host) { return stays[host]; });
    if (hosts.empty()) {
      continue;
    }
    const HostId example = hosts[0];
    std::vector<double> worths;
    for (const std::vector<JobId>& jobs : kinds) {
      const bool is_eligible = std::ranges::binary_search(instance.eligible_hosts(jobs[0]), example);
      worths.push_back(is_eligible ? instance.worth(jobs[0], example) : 0);
    }
    host_kinds.push_back({std::move(hosts), std::move(worths), HostFiller(instance, kinds, example)});
  }
  return host_kinds;
}

}  // namespace

std::optional<Schedule> repack(const Instance& instance, const Schedule& schedule, double enough, double effort) {
  const auto most_rows = static_cast<std::size_t>(1000 * std::sqrt(effort));
  const std::vector<bool> stays = hosts_that_stay(instance, schedule);
  const auto is_kept = [&](JobId job) {
    return schedule.placements[job].host != no_host && stays[schedule.placements[job].host];
  };
  JobKinds kinds =
      kinds_of_jobs(instance, most_rows, [&](JobId job) { return is_movable(instance, job) && !is_kept(job); });
  if (kinds.empty()) {
    return std::nullopt;
  }
  const Pools pools(instance, Merging::equal_hosts);
  if (kinds.size() + pools.size() > most_rows) {
    return std::nullopt;
  }
  Schedule packed = empty_schedule(instance);
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    if (is_kept(job)) {
      const Allocation where = schedule.allocation(job);
      packed.placements[job] = schedule.placements[job];
      packed.allocations[job] = packed.allocate(schedule.parts_of(where), schedule.devices_of(where));
    }
  }
  std::vector<HostKind> host_kinds = kinds_of_hosts(instance, pools, kinds, stays);
  Repacker repacker(instance, std::move(kinds), std::move(host_kinds), effort);
  repacker.learn_from(schedule);
  repacker.find_patterns(enough - value_of(instance, packed));
  repacker.fix_hosts(packed);
  return packed;
}

}  // namespace slotsim::optimum
