#include "engine/placement/part_placer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/placement/placer.hpp"
#include "model/errors.hpp"

namespace slotsim::engine {
namespace {

policies::Listing listing_for(const Policy& policy) {
  if (const auto* frugal = dynamic_cast<const policies::NeedsFewHosts*>(&policy)) {
    return frugal->listing();
  }
  return policy.treats_equal_hosts_alike() ? policies::Listing::distinct : policies::Listing::all;
}

}  // namespace

PartPlacer::PartPlacer(const Instance& instance, Policy& policy, ResourcePool& pool, HostSearch& search,
                       const Hooks& hooks)
    : instance_(instance), policy_(policy), pool_(pool), search_(search), hooks_(hooks), view_(instance, &pool) {
  if (hooks.resource_aware != nullptr) {
    hooks.resource_aware->attach(view_);
  }
  // Hosts that are equal in Cluster's figures may differ in their resources.
  listing_ =
      hooks.resource_aware != nullptr && !instance.resources.empty() ? policies::Listing::all : listing_for(policy);
  for (ResourceId id = 0; id < instance.resources.size(); ++id) {
    if (instance.resources[id].has_devices()) {
      device_resources_.push_back(id);
    }
  }
}

Offer PartPlacer::offer_of(JobId job, std::int32_t slots, double now, std::span<const HostId> open) {
  view_.offer(job, slots);
  return {job, slots, instance_.jobs[job].job_class, now, instance_.eligible_hosts(job), open, pool_.cluster()};
}

std::span<const HostId> PartPlacer::open_for(std::int32_t slots, const Request& request) {
  if (slots == request.slots || slots == request.smallest_part()) {
    return search_.hosts();
  }
  roomy_hosts_.clear();
  for (std::size_t at = 0; at < search_.hosts().size(); ++at) {
    if (search_.slots()[at] >= slots) {
      roomy_hosts_.push_back(search_.hosts()[at]);
    }
  }
  return roomy_hosts_;
}

bool PartPlacer::list_hosts(const Request& request, double now, Restriction* restriction) {
  if (finder_ != nullptr && restriction == nullptr && request.shape.nodes == 1) {
    if (!search_.find(request, nullptr, policies::Listing::first)) {
      return false;
    }
    const HostId host = finder_->find_host(offer_of(request.job, request.slots, now, {}), request.eligible);
    if (host != no_host && search_.slots_for(request, host, nullptr) > 0) {
      search_.hosts().assign(1, host);
      search_.slots().assign(1, request.slots);
      return true;
    }
  }
  return search_.find(request, restriction, listing_);
}

PartPlacer::Answer PartPlacer::place(JobId job, double now, Restriction* restriction) {
  const Request request(instance_, job);
  if (request.slots > pool_.free_slots() || !list_hosts(request, now, restriction)) {
    return Answer::no_room;
  }
  parts_.clear();
  devices_.clear();
  const bool any = request.shape.nodes == any_nodes;
  for (std::int32_t left = request.slots; left > 0; left -= parts_.back().slots) {
    // Under `nodes: any` a host is open if it has one slot, and gets as many as it can take.
    const auto number = static_cast<std::int32_t>(parts_.size());
    const std::int32_t least = any ? 1 : slots_of_part(request.slots, request.shape.nodes, number);
    Offer offer = offer_of(job, least, now, open_for(least, request));
    const HostId host = policy_.choose(offer);
    if (host == no_host) {
      policy_.decided(offer, no_host);
      release({.job = job,
               .host = no_host,
               .slots = 0,
               .job_class = offer.job_class,
               .now = now,
               .run_time = 0,
               .completed = false},
              parts_, devices_);
      return Answer::declined;
    }
    const std::size_t at = check_choice(request, offer, host, restriction);
    if (any) {
      offer.slots = std::min(left, search_.slots()[at]);
      view_.offer(job, offer.slots);
    }
    const std::size_t devices_before = devices_.size();
    pick_devices(request, offer, host, restriction);
    policy_.decided(offer, host);
    pool_.take(request, parts_.emplace_back(Part{host, offer.slots}), std::span(devices_).subspan(devices_before));
    if (offer.slots < left) {
      search_.hosts().erase(search_.hosts().begin() + static_cast<std::ptrdiff_t>(at));
      search_.slots().erase(search_.slots().begin() + static_cast<std::ptrdiff_t>(at));
    }
  }
  return Answer::placed;
}

std::size_t PartPlacer::check_choice(const Request& request, const Offer& offer, HostId host,
                                     Restriction* restriction) {
  const std::vector<HostId>& listed = search_.hosts();
  const auto at = static_cast<std::size_t>(std::ranges::lower_bound(listed, host) - listed.begin());
  if (at < listed.size() && listed[at] == host && search_.slots()[at] >= offer.slots) {
    return at;
  }
  check_is_eligible(instance_, offer, host);
  const char* fault = nullptr;
  if (!pool_.is_up(host)) {
    fault = "is down";
  } else if (std::ranges::count(parts_, host, &Part::host) > 0) {
    fault = "already has a part of this job";
  } else if (search_.slots_for(request, host, nullptr) < offer.slots) {
    fault = "has too little free";
  } else if (search_.slots_for(request, host, restriction) < offer.slots) {
    fault = "is reserved for a waiting job";
  } else {
    return 0;  // a job on one host, for which the listing left out hosts that are equal to a listed one
  }
  refuse_choice(instance_, offer, fmt::format("host '{}', which {},", instance_.hosts[host].name, fault));
}

void PartPlacer::pick_devices(const Request& request, const Offer& offer, HostId host, Restriction* restriction) {
  for (const ResourceId id : device_resources_) {
    if (request.shape.demands[id] == 0 || request.shape.exclusive) {
      continue;
    }
    if (!pool_.layout().is_shared(id)) {
      pool_.pick_whole_devices(request, id, host, devices_);
      continue;
    }
    const ConstRoom free = pool_.room(host);
    const ConstRoom room = restriction != nullptr ? restriction->narrowed(host, free) : free;
    if (const std::optional<std::uint32_t> device = ask_for_device(request, offer, host, id, room)) {
      devices_.push_back({host, id, *device});
    } else {
      pool_.layout().pick_devices(request, id, host, room, free, devices_);
    }
  }
}

std::optional<std::uint32_t> PartPlacer::ask_for_device(const Request& request, const Offer& offer, HostId host,
                                                        ResourceId resource, ConstRoom room) {
  const Quantity share = request.shape.demands[resource];
  if (hooks_.resource_aware == nullptr || share >= instance_.resources[resource].scale) {
    return std::nullopt;
  }
  const ConstRoom free = pool_.layout().devices(room, host, resource);
  open_devices_.clear();
  for (std::uint32_t device = 0; device < free.size(); ++device) {
    if (free[device] >= share) {
      open_devices_.push_back(device);
    }
  }
  const std::optional<std::uint32_t> device =
      hooks_.resource_aware->choose_device(offer, host, resource, open_devices_);
  if (device && !std::ranges::binary_search(open_devices_, *device)) {
    throw RunError(
        fmt::format("chose device {} of '{}' on host '{}' for job {} at time {}; a policy must return one of "
                    "open_devices or nothing",
                    *device, instance_.resources[resource].name, instance_.hosts[host].name,
                    instance_.job_name(offer.job), offer.now));
  }
  return device;
}

void PartPlacer::reject(JobId job, double now) {
  const Request request(instance_, job);
  const std::int32_t nodes = request.shape.nodes;
  policy_.decided(offer_of(job, nodes == any_nodes ? 1 : slots_of_part(request.slots, nodes, 0), now, {}), no_host);
}

void PartPlacer::release(JobEnd end, std::span<const Part> parts, std::span<const DeviceUse> devices) {
  const Request request(instance_, end.job);
  for (std::size_t at = 0; at < parts.size(); ++at) {
    pool_.give_back(request, parts[at], devices_of_part(devices, parts.size(), at));
    end.host = parts[at].host;
    end.slots = parts[at].slots;
    policy_.ended(end);
  }
}

void PartPlacer::access_changed(HostId host) {
  if (finder_ != nullptr) {
    finder_->set_up(host, pool_.is_up(host));
  }
}

void PartPlacer::arrival_handled(JobId job) {
  pool_.count_offer(instance_.jobs[job]);
  report_progress(instance_, hooks_, job);
}

}  // namespace slotsim::engine
