#include "optimum/wait/lower/wait_relaxation.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <tuple>
#include <utility>

#include "optimum/bounds/dimensions.hpp"
#include "optimum/wait/lower/wide_rows.hpp"

namespace slotsim::optimum {
namespace {

bool has_spanning_jobs(const Instance& instance) {
  return std::ranges::any_of(instance.jobs, [&](const Job& job) { return instance.shapes[job.shape].nodes != 1; });
}

Pools pools_for_waits(const Instance& instance) {
  constexpr std::size_t most_hosts_apart = 8;
  // An outage in one pool would end such a job in the others too.
  if (!instance.outages.empty() && has_spanning_jobs(instance)) {
    return {instance, Merging::connected};
  }
  if (!instance.outages.empty() && instance.hosts.size() <= most_hosts_apart) {
    return {instance, Merging::none};
  }
  const std::size_t jobs = instance.jobs.size();
  const std::size_t most_choices = std::clamp<std::size_t>(300'000, 4 * jobs, 8 * jobs);
  for (const Merging merging : {Merging::equal_hosts, Merging::as_needed}) {
    if (Pools pools(instance, merging); pools.choices() <= most_choices) {
      return pools;
    }
  }
  return {instance, Merging::connected};
}

// The ends of a run may be rounded, and under activities a link that fails may end it at any time.
double least_length(const Instance& instance, JobId job, const Pool& pool) {
  const double length = std::min(instance.jobs[job].duration / pool.fastest, instance.time_limit(job));
  return may_lose_its_link(instance, job) ? 0
                                          : std::max(length - (uses_activities(instance) ? activity_slack : 0), 0.0);
}

}  // namespace

WaitRelaxation::WaitRelaxation(const WaitProblem& problem)
    : instance_(problem.instance),
      pools_(pools_for_waits(instance_)),
      stops_(pools_.size()),
      spare_times_(pools_.size()) {
  add_choices(problem);
  add_shares();
  add_stops();
  if (instance_.rules.retries > 0 && !instance_.outages.empty() && !problem.drops_retries) {
    add_last_tries();
  } else if (!instance_.outages.empty() && !has_spanning_jobs(instance_)) {
    add_spares();
  }
}

void WaitRelaxation::add_choices(const WaitProblem& problem) {
  first_choices_.assign(1, 0);
  for (JobId job = 0; job < instance_.jobs.size(); ++job) {
    const std::span pools = pools_.of_set(instance_.jobs[job].eligible);
    const bool is_whole = pools.size() == 1 || instance_.shape(job).nodes == 1;
    for (const PoolId pool : pools) {
      if (problem.counted[job] && has_room_for_a_part(instance_, job, pools_[pool])) {
        choices_.push_back({least_length(instance_, job, pools_[pool]), job, pool, 0, is_whole});
      }
    }
    first_choices_.push_back(choices_.size());
  }
}

void WaitRelaxation::add_shares() {
  std::vector<std::vector<JobKind>> kinds(pools_.size());
  std::vector<std::map<std::tuple<std::int32_t, ShapeId, bool>, std::uint32_t>> known(pools_.size());
  for (PoolChoice& choice : choices_) {
    const Job& job = instance_.jobs[choice.job];
    const auto [entry, is_new] =
        known[choice.pool].try_emplace({job.slots, job.shape, choice.is_whole}, kinds[choice.pool].size());
    if (is_new) {
      kinds[choice.pool].push_back({choice});
    }
    kinds[choice.pool][entry->second].length += choice.length;
    choice.first_share = entry->second;
  }
  known.clear();

  const Dimensions dimensions(instance_, pools_);
  std::vector<std::vector<WideRow>> wide;
  for (PoolId pool = 0; pool < pools_.size(); ++pool) {
    wide.push_back(WideRow::best_for(instance_, pools_[pool], kinds[pool]));
    rows_ = std::max(rows_, dimensions.size() + wide.back().size());
  }
  host_shares_.resize(instance_.hosts.size() * rows_);
  std::vector<std::size_t> firsts;
  std::vector<double> demands;
  for (PoolId pool = 0; pool < pools_.size(); ++pool) {
    const auto share = [&](double amount, std::size_t row) {
      return dimensions.of_pool(pool)[row] > 0 ? amount / dimensions.of_pool(pool)[row] : 0;
    };
    firsts.push_back(shares_.size());
    for (const JobKind& kind : kinds[pool]) {
      demands.clear();
      dimensions.append_demands(kind.example.job, pool, pools_, demands);
      for (std::size_t row = 0; row < dimensions.size(); ++row) {
        shares_.push_back(share(demands[row] * instance_.jobs[kind.example.job].slots, row));
      }
      std::ranges::transform(wide[pool], std::back_inserter(shares_),
                             [&](const WideRow& row) { return row.share_of_job(instance_, kind.example); });
      shares_.resize(shares_.size() + rows_ - dimensions.size() - wide[pool].size());
    }
    for (const HostId host : pools_[pool].hosts) {
      for (std::size_t row = 0; row < dimensions.size(); ++row) {
        host_shares_[host * rows_ + row] = share(dimensions.of_host(host)[row], row);
      }
      std::ranges::transform(wide[pool], host_shares_.begin() + host * rows_ + dimensions.size(),
                             [&](const WideRow& row) { return row.share_of_host(instance_, host); });
    }
  }
  for (PoolChoice& choice : choices_) {
    choice.first_share = firsts[choice.pool] + choice.first_share * rows_;
  }
}

void WaitRelaxation::add_stops() {
  for (PoolId pool = 0; pool < pools_.size(); ++pool) {
    std::multimap<double, HostId> ups;
    std::vector<PoolStop>& stops = stops_[pool];
    for (const Outage& outage : pools_[pool].outages) {
      ups.erase(ups.begin(), ups.upper_bound(outage.down));
      ups.emplace(outage.up, outage.host);
      if (!stops.empty() && stops.back().down == outage.down) {
        stops.pop_back();
      }
      stops.push_back({outage.down, ups.size() == pools_[pool].hosts.size() ? ups.begin()->first : outage.down});
    }
  }
}

// Where the spare hosts add a smaller share to the room than the stops would cut from the jobs.
void WaitRelaxation::add_spares() {
  struct Lengths {
    double longest = 0;
    double whole = 0;
    double cut = 0;
  };
  std::vector<Lengths> lengths(pools_.size());
  for (const PoolChoice& choice : choices_) {
    const double arrival = instance_.jobs[choice.job].arrival;
    const auto stop = std::ranges::upper_bound(stops_[choice.pool], arrival, {}, &PoolStop::down);
    Lengths& own = lengths[choice.pool];
    own.longest = std::max(own.longest, choice.length);
    own.whole += choice.length;
    own.cut += stop == stops_[choice.pool].end() ? 0 : std::max(arrival + choice.length - stop->down, 0.0);
  }
  const double first = instance_.jobs.front().arrival;
  const double last = instance_.jobs.back().arrival;
  for (PoolId pool = 0; pool < pools_.size(); ++pool) {
    const auto [longest, whole, cut] = lengths[pool];
    double spare = 0;
    for (const Outage& outage : pools_[pool].outages) {
      spare += std::clamp(last - outage.down, 0.0, longest);
    }
    const auto hosts = static_cast<double>(pools_[pool].hosts.size());
    if (hosts > 1 && 2 * spare * whole < cut * (last - first) * hosts) {
      spare_times_[pool] = longest;
      stops_[pool].clear();
    }
  }
}

// Each retry takes another outage. But a job is given up once too many of its hosts are gone for good.
void WaitRelaxation::add_last_tries() {
  const auto retries = static_cast<std::size_t>(instance_.rules.retries);
  EmptyFit lasting(instance_);
  for (const Outage& outage : instance_.outages) {
    if (outage.up == never) {
      lasting.remove(outage.host);
    }
  }
  std::vector<std::span<const PoolStop>> coming;
  for (JobId job = 0; job < instance_.jobs.size(); ++job) {
    double time = instance_.jobs[job].arrival - (uses_activities(instance_) ? activity_slack : 0);
    coming.clear();
    for (std::uint32_t choice = first_choices_[job]; choice < first_choices_[job + 1]; ++choice) {
      const std::span all = stops(choices_[choice].pool);
      coming.emplace_back(std::ranges::upper_bound(all, time, {}, &PoolStop::down), all.end());
    }
    // Beyond this it matters little, and an earlier time is safe.
    constexpr std::size_t most_counted = 32;
    for (std::size_t retry = 0; retry < std::min(retries, most_counted) && time < never; ++retry) {
      const double last = std::exchange(time, never);
      for (std::span<const PoolStop>& own : coming) {
        own = own.subspan(!own.empty() && own.front().down <= last ? 1 : 0);
        time = own.empty() ? time : std::min(time, own.front().down);
      }
    }
    last_tries_.push_back(lasting.has_lost_hosts() && !lasting.fits(job) ? -never : time);
  }
}

}  // namespace slotsim::optimum
