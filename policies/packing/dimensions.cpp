#include "policies/packing/dimensions.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "model/suggestion.hpp"
#include "policies/options.hpp"

namespace slotsim::policies {

Dimensions::Dimensions(RecordedBriefing& briefing, Packs packs) {
  std::ranges::copy(briefing.resources(), std::back_inserter(resources_));
  if (packs == Packs::objective) {
    const std::optional<ResourceId> objective = briefing.objective_resource();
    if (!objective) {
      const std::string name = size() == 1 ? "gpu" : resources_.back().name;
      throw InputError(briefing.spec().place,
                       "policy '" + title_of(briefing.spec()) + "' packs the objective's resource, so it needs " +
                           (size() == 1 ? "'resources', such as 'resources: {gpu: devices}', and " : "") +
                           "an 'objective' such as 'objective: {resource: " + name + "}'");
    }
    packed_ = *objective + 1;
    device_ = resources_[*packed_].has_devices() ? static_cast<double>(resources_[*packed_].scale) : 0;
  }
  scored_.resize(size());
  std::iota(scored_.begin(), scored_.end(), 0);
  leave_out(briefing);
  std::erase(scored_, packed_.value_or(size()));
}

void Dimensions::leave_out(RecordedBriefing& briefing) {
  const OptionText* option = find_option(briefing.spec(), "ignore");
  if (option == nullptr) {
    return;
  }
  briefing.text_option("ignore", "");
  std::vector<std::string> names;
  std::ranges::transform(resources_, std::back_inserter(names), &Resource::name);
  for (const std::string& name : list_of_names(*option)) {
    const auto dimension = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    if (dimension == size()) {
      throw InputError(option->place, "'ignore' names '" + name +
                                          "', which is neither 'slots' nor a declared resource" +
                                          did_you_mean(name, names));
    }
    if (dimension == packed_) {
      throw InputError(option->place,
                       "policy '" + title_of(briefing.spec()) + "' packs '" + name + "', so it cannot ignore it");
    }
    std::erase(scored_, dimension);
  }
  if (scored_.empty()) {
    throw InputError(option->place, "'ignore' leaves policy '" + title_of(briefing.spec()) + "' nothing to score");
  }
}

double Dimensions::in_steps(std::size_t dimension, double number) const {
  return std::round(number * static_cast<double>(resources_[dimension].scale));
}

std::vector<Room> Dimensions::empty_rooms(const RecordedBriefing& briefing) const {
  std::vector<Room> rooms(briefing.host_count());
  for (HostId host = 0; host < rooms.size(); ++host) {
    Room& room = rooms[host];
    room.stocks.resize(size());
    for (std::size_t dimension = 0; dimension < size(); ++dimension) {
      const auto capacity = static_cast<double>(dimension == 0 ? briefing.host(host).slots
                                                               : briefing.host_capacities(host)[dimension - 1]);
      room.stocks[dimension] = {capacity, capacity, capacity};
    }
    room.whole = packed_ ? room.stocks[*packed_].capacity : 0;
  }
  return rooms;
}

void Dimensions::read_room(const Cluster& hosts, const Resources* resources, HostId host, Room& room) const {
  room.stocks[0].free = room.stocks[0].largest = hosts.free_slots(host);
  room.remainders.clear();
  for (std::size_t dimension = 1; dimension < size(); ++dimension) {
    Room::Stock& stock = room.stocks[dimension];
    stock.free = stock.largest = in_steps(dimension, resources->free(host, dimension - 1));
    room.whole = dimension == packed_ ? stock.free : room.whole;
    if (resources_[dimension].has_devices() && stock.free > 0 && stock.free < stock.capacity) {
      read_devices(*resources, host, dimension, room);
    }
  }
}

void Dimensions::read_devices(const Resources& resources, HostId host, std::size_t dimension, Room& room) const {
  Room::Stock& stock = room.stocks[dimension];
  const auto one = static_cast<double>(resources_[dimension].scale);
  double whole = 0;
  double largest_share = 0;
  for (std::uint32_t device = 0; device * one < stock.capacity; ++device) {
    const double left = in_steps(dimension, resources.free_share(host, dimension - 1, device));
    whole += left == one ? one : 0;
    largest_share = std::max(largest_share, left);
    if (dimension == packed_ && is_share(left)) {
      room.remainders.push_back(left);
    }
  }
  stock.largest = std::max(whole, largest_share);
  if (dimension == packed_) {
    room.whole = whole;
    std::ranges::sort(room.remainders);
  }
}

void Dimensions::read_demand(const Offer& offer, const Resources* resources, Demand& demand) const {
  demand.amounts.resize(size());
  demand.amounts[0] = offer.slots;
  for (std::size_t dimension = 1; dimension < size(); ++dimension) {
    demand.amounts[dimension] = in_steps(dimension, resources->demand(dimension - 1));
  }
  demand.exclusive = resources != nullptr && resources->is_exclusive();
}

}  // namespace slotsim::policies
