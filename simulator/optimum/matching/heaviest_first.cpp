#include "optimum/matching/heaviest_first.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <utility>

#include "model/demand/demand_stats.hpp"

namespace slotsim::optimum {

bool HeaviestFirst::suits(const Instance& instance, std::size_t weights) {
  // By measurement, the Augmenter is faster alone below this many weights times jobs a host.
  constexpr std::size_t least_product = 1000;
  if (weights < 2 || weights * instance.jobs.size() < least_product * instance.hosts.size()) {
    return false;
  }
  // Each host's jobs are listed, which would take too much memory where many jobs share a wide set.
  const std::size_t affordable = 8 * instance.jobs.size() + instance.sets.stored_edges();
  const std::size_t edges = instance.total_edges();
  return edges <= affordable && std::in_range<std::uint32_t>(edges);
}

HeaviestFirst::HeaviestFirst(const Instance& instance, std::span<const Rank> ranks, Matching& matching)
    : instance_(instance),
      ranks_(ranks),
      matching_(matching),
      open_hosts_(ranks.size()),
      columns_(ranks.size()),
      waiting_(instance.jobs.size() + 1),
      parents_(ranks.size()) {
  matching.track_places();
  std::iota(open_hosts_.begin(), open_hosts_.end(), 0);
  std::ranges::stable_sort(open_hosts_, {}, [&](HostId host) { return ranks[host]; });
  const DemandStats demand_stats = demand_stats_of(instance);
  std::uint32_t edges = 0;
  for (HostId host = 0; host < columns_.size(); ++host) {
    columns_[host] = {.first = edges, .end = edges, .turn = edges, .root = static_cast<JobId>(instance.jobs.size())};
    edges += demand_stats.demand[host];  // each job takes one slot
  }
  jobs_by_host_.resize(edges);
}

Rank HeaviestFirst::fill(std::vector<JobId>& jobs, JobId arrived) {
  if (jobs.empty()) {
    return 0;
  }
  admit(arrived);
  std::vector<std::pair<Rank, JobId>> by_ceiling;
  for (const JobId job : jobs) {
    start_waiting(job);
    by_ceiling.emplace_back(lowest_ceiling(job), job);
  }
  std::ranges::sort(by_ceiling);
  twigs_.clear();
  roots_ = jobs;
  plant_trees();
  std::erase_if(open_hosts_, [&](HostId host) { return matching_.state(host).free == 0; });

  failed_visit_ = ++visit_;
  budget_ = 64 * std::ssize(jobs) + 16 * std::ssize(columns_);  // a few times what a batch mostly takes
  auto lowest = by_ceiling.begin();
  auto host = std::ranges::lower_bound(open_hosts_, lowest->first, {}, [&](HostId open) { return ranks_[open]; });
  Rank rank = 0;
  // Once every waiting job has a ceiling lighter than the slot, a search from it could only fail.
  while (host != open_hosts_.end() && lowest != by_ceiling.end() && lowest->first <= ranks_[*host]) {
    rank = ranks_[*host];
    const Found found = matching_.state(*host).free > 0 ? search(*host) : Found::nothing;
    if (found == Found::too_costly) {
      break;
    }
    if (found == Found::nothing) {
      ++host;
      continue;
    }
    move_along_path();
    lowest = std::find_if(lowest, by_ceiling.end(), [&](const auto& entry) { return waiting_[entry.second]; });
  }

  std::erase_if(jobs, [&](JobId job) { return !waiting_[job]; });
  for (const JobId job : jobs) {
    stop_waiting(job);
  }
  return rank;
}

void HeaviestFirst::admit(JobId arrived) {
  for (; admitted_ < arrived; ++admitted_) {
    for (const HostId host : instance_.eligible_hosts(admitted_)) {
      jobs_by_host_[columns_[host].end++] = admitted_;
    }
  }
}

void HeaviestFirst::start_waiting(JobId job) {
  waiting_[job] = true;
  ++waiting_count_;
  for (const HostId host : instance_.eligible_hosts(job)) {
    ++columns_[host].waiting;
    columns_[host].last_waiting = columns_[host].end - 1;
  }
}

void HeaviestFirst::stop_waiting(JobId job) {
  waiting_[job] = false;
  --waiting_count_;
  for (const HostId host : instance_.eligible_hosts(job)) {
    --columns_[host].waiting;
  }
}

Rank HeaviestFirst::lowest_ceiling(JobId job) {
  Rank lowest = std::numeric_limits<Rank>::max();
  for (const HostId host : instance_.eligible_hosts(job)) {
    lowest = std::min(lowest, matching_.state(host).ceiling);
  }
  return lowest;
}

inline void HeaviestFirst::branch_out(const Match& match, Place place, JobId root) {
  for (const HostId host : matching_.hosts_of(match)) {
    if (!waiting_[columns_[host].root]) {
      columns_[host].root = root;
      parents_[host] = place;
      twigs_.push_back(host);
    }
  }
}

void HeaviestFirst::plant_trees() {
  for (const HostId host : twigs_) {
    columns_[host].root = static_cast<JobId>(instance_.jobs.size());
  }
  budget_ -= std::ssize(twigs_) / 8;
  twigs_.clear();
  next_twig_ = 0;
  std::erase_if(roots_, [&](JobId job) { return !waiting_[job]; });
  for (const JobId job : roots_) {
    branch_out(matching_.match_for(job), {}, job);
  }
}

void HeaviestFirst::grow_trees(Rank rank, std::int64_t work) {
  while (work > 0 && next_twig_ < twigs_.size()) {
    const HostId host = twigs_[next_twig_++];
    const JobId root = columns_[host].root;
    if (!waiting_[root] || matching_.state(host).ceiling > rank) {
      continue;
    }
    const auto matches = matching_.matches(host);
    for (std::uint32_t position = 0; position < matches.size() && work > 0; ++position) {
      branch_out(matches[position], {host, position}, root);
      work -= std::ssize(matching_.hosts_of(matches[position]));
    }
  }
}

// If the trees meet the search, it ends at the first host that is in one.
HeaviestFirst::Found HeaviestFirst::grow_to_meet(Rank rank, std::int64_t work) {
  const auto are_grown = [&] { return next_twig_ == twigs_.size(); };
  const auto all_stand = [&] { return waiting_count_ == std::ssize(roots_); };
  // Trees that are gone may have stood in the way of the others.
  if (are_grown() && !all_stand() && work > 200) {
    plant_trees();
  }
  grow_trees(rank, work);
  const auto met =
      std::ranges::find_if(reached_, [&](const Step& step) { return waiting_[columns_[step.place.host].root]; });
  if (met != reached_.end()) {
    reached_.erase(met + 1, reached_.end());
    return Found::path;
  }
  // The waiting jobs reach so little that searches from them are cheaper.
  return are_grown() && all_stand() && work > 1000 ? Found::too_costly : Found::nothing;
}

// True if a waiting job can use the place's host, or has it in its tree.
inline bool HeaviestFirst::reach(Place place, std::uint32_t to) {
  Column& column = columns_[place.host];
  column.visit = visit_;
  __builtin_prefetch(jobs_by_host_.data() + column.turn);
  queue_.push_back(reached_.size());
  reached_.push_back({place, to, column.end - column.first});
  return column.waiting > 0 || waiting_[column.root];
}

// Takes only a few of the host's jobs, and in turn: searches that all began with the same ones would find them spent.
bool HeaviestFirst::reach_back_from(std::uint32_t at) {
  Column& column = columns_[reached_[at].place.host];
  std::array<Place, 8> few;
  const auto places = std::span(few).first(std::min<std::size_t>(few.size(), reached_[at].unseen));
  for (Place& place : places) {
    place = matching_.place_of(jobs_by_host_[column.turn]);
    column.turn = column.turn + 1 < column.end ? column.turn + 1 : column.first;
  }
  budget_ -= std::ssize(places);
  reached_[at].unseen -= places.size();
  if (reached_[at].unseen > 0) {
    queue_.push_back(at);
  }
  return std::ranges::any_of(places, [&](Place place) {
    return place.host != no_host && columns_[place.host].visit != visit_ &&
           columns_[place.host].visit != failed_visit_ && reach(place, at);
  });
}

HeaviestFirst::Found HeaviestFirst::search(HostId host) {
  if (columns_[host].visit == failed_visit_) {
    return Found::nothing;
  }
  ++visit_;
  reached_.clear();
  queue_.clear();
  if (reach({host, 0}, 0)) {
    return Found::path;
  }
  // Had the waiting jobs been in reach, one would very likely have turned up within this.
  const std::int64_t patience = 2000 + 8 * std::ssize(columns_) / waiting_count_;
  const std::int64_t floor = std::max<std::int64_t>(0, budget_ - patience);
  std::int64_t stride = 32;
  std::int64_t next_growth = budget_ - stride;
  std::size_t next = 0;
  while (next < queue_.size()) {
    if (budget_ < floor) {
      return Found::too_costly;
    }
    if (budget_ < next_growth) {
      if (const Found found = grow_to_meet(ranks_[host], stride); found != Found::nothing) {
        return found;
      }
      stride *= 2;
      next_growth = budget_ - stride;
    }
    if (reach_back_from(queue_[next++])) {
      return Found::path;
    }
  }
  for (const Step& step : reached_) {
    columns_[step.place.host].visit = failed_visit_;
  }
  return Found::nothing;
}

void HeaviestFirst::move_along_path() {
  const HostId met = reached_.back().place.host;
  Column& column = columns_[met];
  JobId job = column.root;
  const bool is_in_tree = waiting_[job];
  while (!waiting_[job]) {
    job = jobs_by_host_[column.last_waiting];
    column.last_waiting -= waiting_[job] ? 0 : 1;
  }
  stop_waiting(job);
  Match moving = matching_.match_for(job);
  if (is_in_tree && parents_[met].host != no_host) {
    // Each match on the way to the root gives way to the one before it.
    Place place = parents_[met];
    const Match last = matching_.matches(place.host)[place.position];
    for (Place parent = parents_[place.host]; parent.host != no_host; parent = parents_[place.host]) {
      matching_.exchange(place.host, place.position, matching_.matches(parent.host)[parent.position]);
      place = parent;
    }
    matching_.exchange(place.host, place.position, std::exchange(moving, last));
  }
  for (std::size_t at = reached_.size() - 1; at > 0; at = reached_[at].to) {
    moving = matching_.exchange(reached_[at].place.host, reached_[at].place.position, moving);
  }
  matching_.add(reached_.front().place.host, moving);
}

}  // namespace slotsim::optimum
