#include "engine/slurm/backfill_planner.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "model/periods.hpp"

namespace slotsim::engine {

BackfillPlanner::BackfillPlanner(const QueueContext& context, Releases& releases, NodeReservations& reservations)
    : context_(context),
      settings_(context.instance.rules.queue->slurm),
      releases_(releases),
      reservations_(reservations) {
  const std::size_t hosts = context.instance.hosts.size();
  std::vector<std::string> names(hosts);
  std::ranges::transform(context.instance.hosts, names.begin(), &Host::name);
  positions_ = policies::positions_by_name(names);
  hosts_by_position_.resize(hosts);
  for (HostId host = 0; host < hosts; ++host) {
    hosts_by_position_[positions_[host]] = host;
  }
  open_.resize((hosts + 63) / 64);
  fits_.resize(open_.size());
  slots_taken_.resize(hosts);
  free_.resize(hosts);
  takes_.resize(hosts);
}

void BackfillPlanner::begin(const Request& request, HostSearch& search) {
  for (const Gain& gain : gains_) {
    slots_taken_[gain.host] = 0;
  }
  gains_.clear();
  releases_seen_ = 0;
  const std::int32_t nodes = request.shape.nodes;
  largest_part_ = nodes == any_nodes ? request.slots : slots_of_part(request.slots, nodes, 0);
  search.mark_hosts_that_are_up(request.eligible, open_);
  search.find(request, nullptr, HostSearch::Listing::all);
  for (std::size_t at = 0; at < search.hosts().size(); ++at) {
    const HostId host = search.hosts()[at];
    slots_taken_[host] = std::min(search.slots()[at], largest_part_);
    gains_.push_back({now_, host, 0, slots_taken_[host]});
  }
}

bool BackfillPlanner::find_gain(const Request& request, double latest) {
  const std::vector<Release>& releases = releases_.all();
  const std::int32_t smallest_part = request.smallest_part();
  while (releases_seen_ < releases.size() && time_of(releases[releases_seen_]) <= latest) {
    const Release& release = releases[releases_seen_++];
    std::int32_t& taken = slots_taken_[release.host];
    if (taken == largest_part_ || !is_open(release.host)) {
      continue;
    }
    const ConstRoom room = releases_.room_after(release);
    if (room[0] < smallest_part) {
      continue;
    }
    const std::int32_t slots = std::min(context_.pool.layout().slots_for(request, room, release.host), largest_part_);
    if (slots > taken && slots >= smallest_part) {
      gains_.push_back({time_of(release), release.host, std::exchange(taken, slots), slots});
      return true;
    }
  }
  return false;
}

std::optional<double> BackfillPlanner::earliest_fit(const Request& request, double latest) {
  Coverage coverage = request.coverage();
  for (std::size_t at = 0; (at < gains_.size() || find_gain(request, latest)) && gains_[at].time <= latest; ++at) {
    const Gain& gain = gains_[at];
    if (reservations_.is_free_in_window(gain.host)) {
      coverage.add(gain.before, -1);
      coverage.add(gain.after);
      if (coverage.is_enough()) {
        return gain.time;
      }
    }
  }
  return std::nullopt;
}

// Batches are due to end 30 s, 60 s, 120 s and so on after the first release, itself moved up to a multiple of 30 s.
// Slurm ends one only at a job on a usable host, so if the last job that is due runs elsewhere, it takes one more.
double BackfillPlanner::end_of_batch(double fit) const {
  constexpr double first_batch = 30;
  const std::vector<Release>& releases = releases_.all();
  const auto counts = [&](const Release& release) { return is_usable(release.host); };
  auto last = std::ranges::find_if(releases, counts);
  const double origin = multiple_from(time_of(*last), first_batch);
  for (double width = first_batch;; width *= 2) {
    auto due = std::ranges::upper_bound(last, releases.end(), origin + width, {}, &Release::time);
    if (due == last) {
      continue;
    }
    const JobId job = releases_.job_of(*--due);
    while (due != last && releases_.job_of(due[-1]) == job) {
      --due;
    }
    last = std::find_if(due, releases.end(), counts);
    if (last == releases.end()) {
      return time_of(*std::find_if(std::make_reverse_iterator(due), releases.rend(), counts));
    }
    if (time_of(*last) >= fit) {
      return time_of(*last);
    }
    const JobId taken = releases_.job_of(*last);
    last = std::find_if(last, releases.end(), [&](const Release& next) { return releases_.job_of(next) != taken; });
  }
}

void BackfillPlanner::list_fitting(const Request& request, double time) {
  while (find_gain(request, time)) {
  }
  for (auto gain = gains_.begin(); gain != gains_.end() && gain->time <= time; ++gain) {
    if (reservations_.is_free_in_window(gain->host)) {
      const std::uint32_t position = positions_[gain->host];
      fits_[position / 64] |= std::uint64_t{1} << (position % 64);
      takes_[position] = gain->after;
      free_[position] = context_.pool.cluster().free_slots(gain->host);
    }
  }
  const std::vector<Release>& releases = releases_.all();
  for (auto release = releases.begin(); release != releases.end() && time_of(*release) <= time; ++release) {
    if (slots_taken_[release->host] > 0) {
      free_[positions_[release->host]] = static_cast<std::int32_t>(releases_.room_after(*release)[0]);
    }
  }
  bool has_devices = false;
  for (ResourceId id = 0; id < request.shape.demands.size(); ++id) {
    has_devices = has_devices || (context_.instance.resources[id].has_devices() && request.shape.demands[id] > 0);
  }
  fitting_.clear();
  for (std::size_t word = 0; word < fits_.size(); ++word) {
    for (std::uint64_t bits = std::exchange(fits_[word], 0); bits != 0; bits &= bits - 1) {
      const auto position = static_cast<std::uint32_t>(word * 64 + std::countr_zero(bits));
      fitting_.push_back(
          {position, has_devices ? 1 : free_[position], request.shape.nodes == any_nodes ? takes_[position] : 1});
    }
  }
}

void BackfillPlanner::choose_hosts(const Request& request, double time) {
  list_fitting(request, time);
  chosen_.clear();
  const std::int32_t nodes = request.shape.nodes;
  if (nodes == any_nodes || request.slots % nodes == 0) {
    chooser_.choose(fitting_, nodes == any_nodes ? request.slots : nodes, chosen_);
  } else {
    // The hosts that can take one of the larger parts go first.
    const auto smaller = std::ranges::stable_partition(
        fitting_, [&](const policies::FittingNode& node) { return takes_[node.position] == largest_part_; });
    chooser_.choose({fitting_.begin(), smaller.begin()}, nodes, chosen_);
    chooser_.choose(smaller, nodes - std::ssize(chosen_), chosen_);
  }
  std::ranges::transform(chosen_, chosen_.begin(),
                         [&](std::uint32_t position) { return hosts_by_position_[position]; });
  std::ranges::sort(chosen_);
}

void BackfillPlanner::reserve(const Request& request, HostSearch& search, double length, double now) {
  now_ = now;
  begin(request, search);
  reservations_.open_window(length);
  const double horizon = now + settings_.bf_window;
  for (double attempt = now; attempt <= horizon;) {
    reservations_.slide_window_to(attempt);
    const double next_attempt = reservations_.next_release([&](HostId host) { return is_open(host); });
    const double latest = std::min(next_attempt, horizon);
    const std::optional<double> fit = earliest_fit(request, latest);
    const double expected = !fit ? never : *fit == now ? now : end_of_batch(*fit);
    if (expected > latest) {
      attempt = next_attempt;
      continue;
    }
    choose_hosts(request, expected);
    const double start = std::max(expected, attempt);
    const double from = last_multiple(start, settings_.bf_resolution);
    const double until = std::max(last_multiple(time_after(start, length), settings_.bf_resolution),
                                  multiple_after(start, settings_.bf_resolution));
    if (start == attempt || !reservations_.clash(from, until, chosen_)) {
      reservations_.add(from, until, chosen_);
      return;
    }
    attempt = start;
  }
}

}  // namespace slotsim::engine
