#include "policies/builtin/slurm_select.hpp"

#include <algorithm>

namespace slotsim::policies {

SlurmSelect::SlurmSelect(const Briefing& briefing) : hosts_by_position_(briefing.host_count()) {
  std::vector<std::string> names(briefing.host_count());
  for (HostId host = 0; host < names.size(); ++host) {
    names[host] = briefing.host_name(host);
  }
  positions_ = positions_by_name(names);
  for (HostId host = 0; host < names.size(); ++host) {
    hosts_by_position_[positions_[host]] = host;
  }
  hosts_are_in_order_ = std::ranges::is_sorted(positions_);
}

std::int64_t SlurmSelect::whole_need() const {
  if (resources_ == nullptr) {
    return 1;
  }
  return takes_any_nodes() ? resources_->job_slots() : resources_->job_nodes();
}

void SlurmSelect::plan(const Offer& offer) {
  bool has_devices = false;
  for (std::size_t id = 0; resources_ != nullptr && id < resources_->count(); ++id) {
    has_devices = has_devices || (resources_->has_devices(id) && resources_->demand(id) > 0);
  }
  const bool counts_slots = takes_any_nodes();
  fitting_.resize(offer.open_hosts.size());
  std::ranges::transform(offer.open_hosts, fitting_.begin(), [&](HostId host) {
    const std::int32_t free = offer.hosts.free_slots(host);
    return FittingNode{positions_[host], has_devices ? 1 : free, counts_slots ? free : 1};
  });
  if (!hosts_are_in_order_) {
    std::ranges::sort(fitting_, {}, &FittingNode::position);
  }
  planned_.clear();
  chooser_.choose(fitting_, whole_need() - met_, planned_);
  std::ranges::reverse(planned_);
}

HostId SlurmSelect::choose(const Offer& offer) {
  if (planned_.empty() || !std::ranges::binary_search(offer.open_hosts, hosts_by_position_[planned_.back()])) {
    plan(offer);
  }
  return hosts_by_position_[planned_.back()];
}

void SlurmSelect::decided(const Offer& offer, HostId host) {
  met_ += takes_any_nodes() ? offer.slots : 1;
  if (host == no_host || met_ >= whole_need()) {
    met_ = 0;
    planned_.clear();
  } else if (!planned_.empty() && planned_.back() == positions_[host]) {
    planned_.pop_back();
  } else {
    planned_.clear();  // a wrapper has overruled the choice
  }
}

}  // namespace slotsim::policies
