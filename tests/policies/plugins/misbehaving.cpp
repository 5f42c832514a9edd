// A policy that does the wrong thing named by its option `fault`.
#include <algorithm>
#include <csignal>
#include <stdexcept>
#include <string>

#include "policies/plugin.hpp"

namespace {

using slotsim::HostId;

class Misbehaving final : public slotsim::Policy {
 public:
  explicit Misbehaving(slotsim::Briefing& briefing) : fault_(briefing.text_option("fault", "throw")) {
    if (fault_ == "throw-at-start") {
      throw std::runtime_error("no licence for this policy");
    }
    if (fault_ == "spite") {
      demand_ = briefing.demand();
    }
  }

  HostId choose(const slotsim::Offer& offer) override {
    if (fault_ == "decline") {
      return slotsim::no_host;
    }
    if (fault_ == "spite") {
      return most_wasteful(offer);
    }
    if (fault_ == "wrong-host") {
      return static_cast<HostId>(offer.hosts.size());
    }
    if (fault_ == "crash") {
      std::raise(SIGSEGV);
    }
    throw std::runtime_error("out of ideas");
  }

 private:
  // The host that is worth least, and is surest to fill without this job.
  [[nodiscard]] HostId most_wasteful(const slotsim::Offer& offer) const {
    return std::ranges::max(offer.open_hosts, {}, [&](HostId host) {
      return static_cast<double>(demand_[host] - offer.hosts.offers(host)) / offer.hosts.free_slots(host) /
             offer.hosts.weight(host);
    });
  }

  std::string fault_;
  std::span<const std::int64_t> demand_;
};

}  // namespace

SLOTSIM_PLUGIN(Misbehaving)
