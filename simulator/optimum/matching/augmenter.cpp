#include "optimum/matching/augmenter.hpp"

#include <algorithm>
#include <functional>

namespace slotsim::optimum {

Augmenter::Augmenter(const Instance& instance, Matching& matching) : matching_(matching) {
  for (SetId set = 0; set < instance.sets.size() && wide_sets_.empty(); ++set) {
    if (instance.sets[set].size() > widest_plain_set) {
      wide_sets_.resize(instance.sets.size());
    }
  }
}

std::vector<JobId> Augmenter::match_all(std::vector<JobId> jobs, Rank rank) {
  if (rank != rank_) {
    rank_ = rank;
    forget_full_hosts();
  }
  std::erase_if(jobs, [&](JobId job) { return match_directly(matching_.match_for(job)); });
  std::vector<JobId> left_out;
  search_while_cheap(jobs, left_out);
  while (!jobs.empty() && lay_out_levels(jobs)) {
    std::erase_if(jobs, [&](JobId job) { return descend(matching_.match_for(job)); });
    search_while_cheap(jobs, left_out);
  }
  if (!jobs.empty()) {
    close_reached();
    left_out.insert(left_out.end(), jobs.begin(), jobs.end());
  }
  return left_out;
}

bool Augmenter::match_directly(const Match& match) {
  auto hosts = matching_.hosts_of(match);
  const auto room_on = [&](HostId host) {
    const HostState& state = matching_.state(host);
    return state.ceiling <= rank_ ? state.free : 0;
  };
  if (WideSet* set = wide_set(match)) {
    if (set->era != era_) {
      set->era = era_;
      set->first_free = 0;
    }
    while (set->first_free < hosts.size() && room_on(hosts[set->first_free]) == 0) {
      ++set->first_free;
    }
    hosts = hosts.subspan(set->first_free, set->first_free < hosts.size() ? 1 : 0);
  }
  HostId best = no_host;
  std::int32_t most_room = 0;
  for (const HostId host : hosts) {
    const std::int32_t room = room_on(host);
    best = room > most_room ? host : best;
    most_room = std::max(most_room, room);
  }
  if (best != no_host) {
    matching_.add(best, match);
  }
  return best != no_host;
}

void Augmenter::begin_search() {
  if (++visit_ == 0) {
    for (HostState& state : matching_.states()) {
      state.visit = 0;
    }
    for (WideSet& set : wide_sets_) {
      set.visit = 0;
    }
    visit_ = 1;
  }
  reached_.clear();
  reached_sets_.clear();
  reached_slots_ = 0;
}

inline void Augmenter::reach(const Step& step, std::uint32_t level) {
  HostState& state = matching_.state(step.host);
  if (state.visit != visit_ && state.ceiling <= rank_) {
    state.visit = visit_;
    state.level = level;
    reached_.push_back(step);
    reached_slots_ += state.free;
  }
}

// Adds the match's hosts to the search, at `level`. Nearly all the time goes here, and GCC would not inline it.
[[gnu::always_inline]] inline void Augmenter::reach_from(const Match& match, std::uint32_t from, std::uint32_t position,
                                                         std::uint32_t level) {
  if (!match.lists_hosts()) {
    reach_set_from(match, from, position, level);
    return;
  }
  const auto is_new = [&](HostId host) {
    const HostState& state = matching_.state(host);
    return static_cast<int>(state.visit != visit_) & static_cast<int>(state.ceiling <= rank_);
  };
  if (is_new(match.hosts[0]) + is_new(match.hosts[1]) + is_new(match.hosts[2]) > 0) {
    for (const HostId host : match.hosts) {
      reach({host, from, position}, level);
    }
  }
}

void Augmenter::reach_set_from(const Match& match, std::uint32_t from, std::uint32_t position, std::uint32_t level) {
  if (WideSet* set = wide_set(match)) {
    if (set->visit == visit_ || set->ceiling > rank_) {
      return;
    }
    set->visit = visit_;
    set->level = level;
    set->next = 0;
    reached_sets_.push_back(set);
    work_ += matching_.hosts_of(match).size() / widest_plain_set;
  }
  for (const HostId host : matching_.hosts_of(match)) {
    reach({host, from, position}, level);
  }
}

// A row leads to its matches and those to their hosts, so each is asked for a few steps after the one before.
[[gnu::always_inline]] inline void Augmenter::prefetch_matches(std::size_t at) const {
  if (at + 12 < reached_.size()) {
    matching_.prefetch_row(reached_[at + 12].host);
  }
  if (at + 7 < reached_.size()) {
    const auto matches = matching_.matches(reached_[at + 7].host);
    __builtin_prefetch(matches.data());
    __builtin_prefetch(matches.data() + std::min<std::size_t>(matches.size(), 3));
  }
  if (at + 3 < reached_.size()) {
    const auto matches = matching_.matches(reached_[at + 3].host);
    for (const Match& match : matches.first(std::min<std::size_t>(matches.size(), 4))) {
      if (match.lists_hosts()) {
        for (const HostId host : match.hosts) {
          __builtin_prefetch(&matching_.state(host));
        }
      }
    }
  }
}

void Augmenter::close_reached() {
  for (const Step& step : reached_) {
    matching_.state(step.host).ceiling = rank_ + 1;
  }
  for (WideSet* set : reached_sets_) {
    set->ceiling = rank_ + 1;
  }
}

bool Augmenter::search(const Match& match) {
  begin_search();
  reach_from(match, none, 0, 0);
  for (std::uint32_t at = 0; at < reached_.size() && reached_slots_ == 0; ++at) {
    prefetch_matches(at);
    const auto matches = matching_.matches(reached_[at].host);
    std::uint32_t position = 0;
    for (; position < matches.size() && reached_slots_ == 0; ++position) {
      reach_from(matches[position], at, position, 0);
    }
    work_ += position;
  }
  if (reached_slots_ == 0) {
    close_reached();
    return false;
  }
  move_along_path(match, *std::find_if(reached_.rbegin(), reached_.rend(),
                                       [&](const Step& last) { return matching_.state(last.host).free > 0; }));
  return true;
}

void Augmenter::move_along_path(const Match& match, Step last) {
  const auto mover = [&](const Step& to) {
    return to.from == none ? match : matching_.matches(reached_[to.from].host)[to.position];
  };
  matching_.add(last.host, mover(last));
  for (Step step = last; step.from != none; step = reached_[step.from]) {
    matching_.exchange(reached_[step.from].host, step.position, mover(reached_[step.from]));
  }
}

// The lowest ceiling first, so the first free slot is the heaviest. False if that takes too long.
bool Augmenter::search_heaviest(const Match& match, Rank ranks) {
  constexpr std::size_t most_hosts = 300;
  begin_search();
  frontier_.clear();
  std::size_t looked_at = 0;
  const auto look_from = [&](const Match& own, std::uint32_t from, std::uint32_t position) {
    const auto hosts = matching_.hosts_of(own);
    looked_at += hosts.size();
    for (const HostId host : hosts.first(looked_at > most_hosts ? 0 : hosts.size())) {
      if (HostState& state = matching_.state(host); state.visit != visit_ && state.ceiling < ranks) {
        state.visit = visit_;
        frontier_.push_back(std::uint64_t{state.ceiling} << 32U | reached_.size());
        std::ranges::push_heap(frontier_, std::greater());
        reached_.push_back({host, from, position});
      }
    }
  };
  look_from(match, none, 0);
  Rank found = ranks;
  while (!frontier_.empty() && looked_at <= most_hosts) {
    const auto at = static_cast<std::uint32_t>(frontier_.front());
    if (const HostState& state = matching_.state(reached_[at].host); state.free > 0) {
      found = state.ceiling;
      move_along_path(match, reached_[at]);
      break;
    }
    std::ranges::pop_heap(frontier_, std::greater());
    frontier_.pop_back();
    const auto matches = matching_.matches(reached_[at].host);
    for (std::uint32_t position = 0; position < matches.size() && looked_at <= most_hosts; ++position) {
      look_from(matches[position], at, position);
    }
  }
  if (looked_at > most_hosts) {
    return false;
  }
  for (const Step& step : reached_) {
    Rank& ceiling = matching_.state(step.host).ceiling;
    ceiling = std::max(ceiling, found);
  }
  return true;
}

// Stops trying once the full hosts hang together, and searches keep running out.
std::vector<JobId> Augmenter::settle_nearby(std::vector<JobId> jobs, Rank ranks) {
  int credit = 8;
  std::erase_if(jobs, [&](JobId job) {
    const bool is_settled = credit > 0 && search_heaviest(matching_.match_for(job), ranks);
    credit = is_settled ? credit + 1 : std::max(credit - 3, 0);
    return is_settled;
  });
  return jobs;
}

// Stops when, at the cost of the latest searches, the remaining jobs would take longer than several phases.
void Augmenter::search_while_cheap(std::vector<JobId>& jobs, std::vector<JobId>& left_out) {
  constexpr std::size_t phases = 8;
  const std::size_t phase_work = matching_.matched() + jobs.size();
  std::size_t jobs_before = jobs.size();
  work_ = 0;
  while (!jobs.empty()) {
    const std::size_t work_before = work_;
    if (!search(matching_.match_for(jobs.back()))) {
      left_out.push_back(jobs.back());
      work_ = work_before;  // that ground is never crossed again
    }
    jobs.pop_back();
    if (4 * work_ > phase_work) {
      if (work_ / (jobs_before - jobs.size()) * jobs.size() > phases * phase_work) {
        return;
      }
      jobs_before = jobs.size();
      work_ = 0;
    }
  }
}

// Goes level by level until the free slots in sight are plenty. False if there are none.
bool Augmenter::lay_out_levels(std::span<const JobId> jobs) {
  next_match_.resize(matching_.states().size());
  begin_search();
  for (const JobId job : jobs) {
    reach_from(matching_.match_for(job), none, 0, 0);
  }
  std::size_t at = 0;
  for (std::uint32_t level = 1; at < reached_.size() && reached_slots_ < 2 * std::ssize(jobs); ++level) {
    for (const std::size_t end = reached_.size(); at < end; ++at) {
      prefetch_matches(at);
      for (const Match& match : matching_.matches(reached_[at].host)) {
        reach_from(match, none, 0, level);
      }
    }
  }
  for (std::size_t index = 0; index < reached_.size(); ++index) {
    next_match_[reached_[index].host] = index < at ? 0 : none;
  }
  return reached_slots_ > 0;
}

// One of the match's hosts at `level` that may still lead to a free slot.
inline HostId Augmenter::next_host(const Match& match, std::uint32_t level) {
  const auto hosts = matching_.hosts_of(match);
  const auto leads_on = [&](HostId host) {
    const HostState& state = matching_.state(host);
    return state.visit == visit_ && state.level == level;
  };
  if (WideSet* set = wide_set(match)) {
    if (set->visit != visit_ || set->level != level) {
      return no_host;
    }
    while (set->next < hosts.size() && !leads_on(hosts[set->next])) {
      ++set->next;
    }
    return set->next < hosts.size() ? hosts[set->next] : no_host;
  }
  const auto found = std::ranges::find_if(hosts, leads_on);
  return found == hosts.end() ? no_host : *found;
}

// Depth first through the levels, dropping each host that proves a dead end.
bool Augmenter::descend(const Match& match) {
  path_.clear();
  while (path_.empty() || matching_.state(path_.back()).free == 0) {
    HostId next = no_host;
    if (path_.empty()) {
      next = next_host(match, 0);
      if (next == no_host) {
        return false;
      }
    } else {
      const auto matches = matching_.matches(path_.back());
      std::uint32_t& position = next_match_[path_.back()];
      while (position < matches.size() && (next = next_host(matches[position], path_.size())) == no_host) {
        ++position;
      }
    }
    if (next == no_host) {
      matching_.state(path_.back()).level = none;
      path_.pop_back();
    } else {
      path_.push_back(next);
    }
  }
  Match moving = match;
  for (const HostId host : std::span(path_).first(path_.size() - 1)) {
    moving = matching_.exchange(host, next_match_[host], moving);
  }
  matching_.add(path_.back(), moving);
  return true;
}

}  // namespace slotsim::optimum
