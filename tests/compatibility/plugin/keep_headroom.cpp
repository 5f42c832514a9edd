// An example policy. It packs jobs onto the first hosts, but leaves a share of each host free for jobs that have
// nowhere else to go. Once every open host is down to that headroom, it takes the least used one.
#include <algorithm>
#include <stdexcept>

#include "policies/plugin.hpp"

namespace {

class KeepHeadroom final : public slotsim::Policy {
 public:
  explicit KeepHeadroom(slotsim::Briefing& briefing) : headroom_(briefing.number_option("headroom", 0.25)) {
    if (headroom_ < 0 || headroom_ > 1) {
      throw std::invalid_argument("'headroom' must be from 0 to 1");
    }
  }

  slotsim::HostId choose(const slotsim::Offer& offer) override {
    for (const slotsim::HostId host : offer.open_hosts) {
      if (offer.hosts.free_slots(host) - offer.slots >= headroom_ * offer.hosts.slots(host)) {
        return host;
      }
    }
    return std::ranges::min(offer.open_hosts, {}, [&](slotsim::HostId host) { return offer.hosts.used_share(host); });
  }

 private:
  double headroom_;
};

}  // namespace

SLOTSIM_PLUGIN(KeepHeadroom)
