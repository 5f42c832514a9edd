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
  fits_.resize((hosts + 63) / 64);
  free_.resize(hosts);
  takes_.resize(hosts);
}

void BackfillPlanner::look_up_gains(const Request& request, HostSearch& search) {
  constexpr std::size_t kinds_kept = 16;
  const std::int32_t nodes = request.shape.nodes;
  kind_.search = &search;
  kind_.eligible = request.eligible;
  kind_.exclusive = request.shape.exclusive;
  kind_.smallest = request.smallest_part();
  kind_.largest = nodes == any_nodes ? request.slots : slots_of_part(request.slots, nodes, 0);
  kind_.demands.assign(request.shape.demands.begin(), request.shape.demands.end());
  if (kind_.smallest == kind_.largest) {
    std::ranges::for_each(kind_.demands, [&](Quantity& demand) { demand /= std::max(nodes, 1); });
  } else {
    kind_.demands.insert(kind_.demands.end(), {request.slots, nodes});  // the totals tell such parts apart
  }
  const auto known =
      std::ranges::find_if(recent_gains_, [&](const PartGains& gains) { return gains.holds_for(kind_, now_); });
  if (known != recent_gains_.end()) {
    gains_ = &*known;
    return;
  }
  gains_ = recent_gains_.size() < kinds_kept ? &recent_gains_.emplace_back(context_, releases_)
                                             : &recent_gains_[oldest_gains_++ % kinds_kept];
  gains_->reset(kind_, request, search, now_);
}

std::optional<double> BackfillPlanner::earliest_fit(const Request& request, double latest) {
  Coverage coverage = request.coverage();
  const std::vector<Gain>& gains = gains_->so_far();
  std::size_t at = 0;
  do {
    for (; at < gains.size() && gains[at].time <= latest; ++at) {
      const Gain& gain = gains[at];
      if (reservations_.is_free_in_window(gain.host)) {
        coverage.add(gain.before, -1);
        coverage.add(gain.after);
        if (coverage.is_enough()) {
          return gain.time;
        }
      }
    }
  } while (gains_->extend(latest));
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
  // No batch that is due before the last usable release short of the fit can reach it.
  const auto at_fit =
      std::ranges::lower_bound(releases, fit, {}, [&](const Release& release) { return time_of(release); });
  const auto short_of_fit = std::find_if(std::make_reverse_iterator(at_fit), releases.rend(), counts);
  double width = first_batch;
  while (short_of_fit != releases.rend() && origin + width < short_of_fit->time) {
    width *= 2;
  }
  for (;; width *= 2) {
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
  while (gains_->extend(time)) {
  }
  bool may_free_more = false;
  for (auto gain = gains_->so_far().begin(); gain != gains_->so_far().end() && gain->time <= time; ++gain) {
    if (reservations_.is_free_in_window(gain->host)) {
      const std::uint32_t position = positions_[gain->host];
      fits_[position / 64] |= std::uint64_t{1} << (position % 64);
      takes_[position] = gain->after;
      free_[position] = gain->free;
      may_free_more |= gain->free < context_.pool.cluster().slots(gain->host);
    }
  }
  bool has_devices = false;
  for (ResourceId id = 0; id < request.shape.demands.size(); ++id) {
    has_devices = has_devices || (context_.instance.resources[id].has_devices() && request.shape.demands[id] > 0);
  }
  if (may_free_more && !has_devices) {
    const std::vector<Release>& releases = releases_.all();
    const auto end =
        std::ranges::upper_bound(releases, time, {}, [&](const Release& release) { return time_of(release); });
    for (auto release = releases.begin(); release != end; ++release) {
      free_[positions_[release->host]] = static_cast<std::int32_t>(releases_.room_after(*release)[0]);
    }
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
        fitting_, [&](const policies::FittingNode& node) { return takes_[node.position] == kind_.largest; });
    chooser_.choose({fitting_.begin(), smaller.begin()}, nodes, chosen_);
    chooser_.choose(smaller, nodes - std::ssize(chosen_), chosen_);
  }
  std::ranges::transform(chosen_, chosen_.begin(),
                         [&](std::uint32_t position) { return hosts_by_position_[position]; });
  std::ranges::sort(chosen_);
}

void BackfillPlanner::reserve(const Request& request, HostSearch& search, double length, double now) {
  now_ = now;
  look_up_gains(request, search);
  reservations_.open_window(length);
  const double horizon = now + settings_.bf_window;
  for (double attempt = now; attempt <= horizon;) {
    reservations_.slide_window_to(attempt);
    const double next_attempt = reservations_.next_release([&](HostId host) { return gains_->is_open(host); });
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
