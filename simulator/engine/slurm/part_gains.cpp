#include "engine/slurm/part_gains.hpp"

#include <array>
#include <span>
#include <utility>

namespace slotsim::engine {

PartGains::PartGains(const QueueContext& context, Releases& releases)
    : context_(context),
      releases_(releases),
      open_((context.instance.hosts.size() + 63) / 64),
      slots_taken_(context.instance.hosts.size()) {}

void PartGains::reset(const Kind& kind, const Request& request, HostSearch& search, double now) {
  for (const Gain& gain : gains_) {
    slots_taken_[gain.host] = 0;
  }
  gains_.clear();
  releases_seen_ = 0;
  kind_ = kind;
  request_ = request;
  now_ = now;
  changes_ = releases_.changes();
  search.mark_hosts_that_are_up(request.eligible, open_);
  search.find(request, nullptr, HostSearch::Listing::all);
  for (std::size_t at = 0; at < search.hosts().size(); ++at) {
    const HostId host = search.hosts()[at];
    slots_taken_[host] = std::min(search.slots()[at], kind.largest);
    gains_.push_back({now, host, 0, slots_taken_[host], context_.pool.cluster().free_slots(host)});
  }
}

std::int32_t PartGains::slots_within(ConstRoom room, HostId host) const {
  const RoomLayout& layout = context_.pool.layout();
  if (kind_.smallest < kind_.largest) {
    return std::min(layout.slots_for(*request_, room, host), kind_.largest);
  }
  bool fits = !kind_.exclusive || room[0] == layout.slots(host);
  for (std::size_t resource = 0; resource < kind_.demands.size(); ++resource) {
    fits &= room[1 + resource] >= kind_.demands[resource];
  }
  return fits ? kind_.largest : 0;
}

bool PartGains::extend(double latest) {
  constexpr std::size_t releases_at_a_time = 32;
  const std::vector<Release>& releases = releases_.all();
  if (releases_seen_ == releases.size() || time_of(releases[releases_seen_], now_) > latest) {
    return false;
  }
  const auto next =
      std::span(releases).subspan(releases_seen_, std::min(releases_at_a_time, releases.size() - releases_seen_));
  releases_seen_ += next.size();
  // Most are of no use, in no pattern, so they are sifted without a branch.
  std::array<const Release*, releases_at_a_time> hopeful{};
  std::size_t count = 0;
  for (const Release& release : next) {
    hopeful[count] = &release;
    count += static_cast<std::size_t>(is_open(release.host)) &
             static_cast<std::size_t>(slots_taken_[release.host] < kind_.largest) &
             static_cast<std::size_t>(releases_.room_after(release)[0] >= kind_.smallest);
  }
  for (const Release* release : std::span(hopeful).first(count)) {
    const ConstRoom room = releases_.room_after(*release);
    std::int32_t& taken = slots_taken_[release->host];
    if (const std::int32_t slots = slots_within(room, release->host); slots > taken && slots >= kind_.smallest) {
      gains_.push_back({time_of(*release, now_), release->host, std::exchange(taken, slots), slots,
                        static_cast<std::int32_t>(room[0])});
    }
  }
  return true;
}

}  // namespace slotsim::engine
