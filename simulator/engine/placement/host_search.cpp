#include "engine/placement/host_search.hpp"

#include <algorithm>
#include <bit>
#include <tuple>
#include "engine/obstacle.hpp"
#include "model/limits.hpp"

namespace slotsim::engine {
namespace {

constexpr std::size_t word_bits = RoomIndex::word_bits;

HostId lowest_host(std::size_t word, RoomIndex::Word bits) {
  return static_cast<HostId>(word * word_bits + std::countr_zero(bits));
}

}  // namespace

HostSearch::HostSearch(const Instance& instance, const ResourcePool& pool) : instance_(instance), pool_(pool) {
  if (!pool.index()) {
    return;
  }
  mask_numbers_.resize(instance.sets.size());
  remaining_.resize(pool.index()->words());
  const auto figures = [&](HostId host) {
    const HostState& state = pool.state(host);
    return std::tuple(state.slots, state.weight, state.speed, state.offer_counter);
  };
  const auto count = static_cast<HostId>(instance.hosts.size());
  ends_of_runs_.assign(count, count);
  for (HostId host = count - 1; host-- > 0;) {
    ends_of_runs_[host] = figures(host) == figures(host + 1) ? ends_of_runs_[host + 1] : host + 1;
  }
}

const HostSearch::Word* HostSearch::mask_of(SetId set) {
  const std::size_t words = pool_.index()->words();
  if (mask_numbers_[set] == 0) {
    masks_.resize(masks_.size() + words);
    mask_numbers_[set] = static_cast<std::uint32_t>(masks_.size() / words);
    for (const HostId host : instance_.sets[set]) {
      masks_[masks_.size() - words + host / word_bits] |= Word{1} << (host % word_bits);
    }
  }
  return &masks_[(mask_numbers_[set] - 1) * words];
}

HostSearch::Filter HostSearch::filter_for(const Request& request) {
  const RoomIndex& index = *pool_.index();
  const std::span hosts = instance_.sets[request.eligible];
  Filter filter{{}, hosts.front() / word_bits, hosts.back() / word_bits + 1};
  filter.rows.fill(index.at_least(0, request.smallest_part()));
  filter.rows[1] = mask_of(request.eligible);
  std::size_t used = 2;
  for (ResourceId id = 0; id < instance_.resources.size() && used < filter.rows.size(); ++id) {
    const Quantity demand = request.shape.nodes == 1 ? request.shape.demands[id]
                                                     : instance_.part_demand(request.job, id, request.smallest_part());
    if (const Word* row = demand > 0 ? index.at_least(1 + id, demand) : nullptr) {
      filter.rows.at(used++) = row;
    }
  }
  return filter;
}

bool HostSearch::try_host(const Request& request, Restriction* restriction, HostId host) {
  const std::int32_t slots = slots_for(request, host, restriction);
  if (slots == 0 || (slots < request.slots && slots < request.smallest_part())) {
    return false;
  }
  hosts_.push_back(host);
  slots_.push_back(slots);
  coverage_.add(slots);
  return true;
}

void HostSearch::list_in_order(const Request& request, Restriction* restriction, const Filter& filter,
                               bool until_enough) {
  for (std::size_t word = filter.first_word; word < filter.end_word; ++word) {
    for (Word bits = filter[word]; bits != 0; bits &= bits - 1) {
      if (try_host(request, restriction, lowest_host(word, bits)) && until_enough && coverage_.is_enough()) {
        return;
      }
    }
  }
}

// Each host found rules out all those with as many free slots or more.
void HostSearch::list_tightest(const Request& request, Restriction* restriction, const Filter& filter) {
  Quantity fewest = limits::slots_per_host + 1;
  const Word* ruled_out = pool_.index()->surely_with_slots(fewest);
  for (std::size_t word = filter.first_word; word < filter.end_word && fewest > request.slots; ++word) {
    for (Word bits = filter[word] & ~ruled_out[word]; bits != 0; bits &= (bits - 1) & ~ruled_out[word]) {
      const HostId host = lowest_host(word, bits);
      if (pool_.room(host)[0] < fewest && try_host(request, restriction, host)) {
        fewest = pool_.room(host)[0];
        ruled_out = pool_.index()->surely_with_slots(fewest);
      }
    }
  }
}

// Each host found rules out those of its run that have just as many free slots.
void HostSearch::list_distinct(const Request& request, Restriction* restriction, const Filter& filter) {
  for (std::size_t word = filter.first_word; word < filter.end_word; ++word) {
    remaining_[word] = filter[word];
  }
  for (std::size_t word = filter.first_word; word < filter.end_word; ++word) {
    while (remaining_[word] != 0) {
      const HostId host = lowest_host(word, remaining_[word]);
      remaining_[word] &= remaining_[word] - 1;
      const Quantity free = pool_.room(host)[0];
      if (try_host(request, restriction, host) && free < RoomIndex::exact_slots) {
        const Word* as_many = pool_.index()->surely_with_slots(free);
        const Word* more = pool_.index()->surely_with_slots(free + 1);
        for (std::size_t later = word; later < ends_of_runs_[host] / word_bits; ++later) {
          remaining_[later] &= ~as_many[later] | more[later];
        }
      }
    }
  }
}

bool HostSearch::find(const Request& request, Restriction* restriction, Listing listing) {
  hosts_.clear();
  slots_.clear();
  coverage_ = request.coverage();
  const std::span eligible = instance_.sets[request.eligible];
  if (!pool_.index() || eligible.size() <= std::max<std::size_t>(pool_.index()->words(), 8)) {
    for (const HostId host : eligible) {
      if (try_host(request, restriction, host) && listing == Listing::first && coverage_.is_enough()) {
        break;
      }
    }
  } else if (request.shape.nodes != 1 || listing == Listing::first || listing == Listing::all) {
    list_in_order(request, restriction, filter_for(request), listing == Listing::first);
  } else if (listing == Listing::tightest) {
    list_tightest(request, restriction, filter_for(request));
  } else {
    list_distinct(request, restriction, filter_for(request));
  }
  return coverage_.is_enough();
}

bool HostSearch::is_eligible(SetId set, HostId host) const {
  const std::span hosts = instance_.sets[set];
  if (hosts.empty() || host < hosts.front() || host > hosts.back()) {
    return false;
  }
  return hosts.back() - hosts.front() + 1 == hosts.size() || std::ranges::binary_search(hosts, host);
}

void HostSearch::mark_hosts_that_are_up(SetId set, std::span<std::uint64_t> bits) {
  const std::span hosts = instance_.sets[set];
  if (pool_.index() && pool_.hosts_down() == 0 && hosts.size() > bits.size()) {
    std::copy_n(mask_of(set), bits.size(), bits.begin());
    return;
  }
  std::ranges::fill(bits, 0);
  for (const HostId host : hosts) {
    bits[host / word_bits] |= Word{pool_.is_up(host) ? 1U : 0U} << (host % word_bits);
  }
}

bool HostSearch::fits(JobId job, std::uint64_t& misfit_at) {
  const std::uint64_t present = pool_.gains() + 1;
  if (misfit_at == present) {
    return false;
  }
  const Request request(instance_, job);
  if (request.takes_any_slots_anywhere(instance_)) {
    return request.slots <= pool_.free_slots();
  }
  bool may_fit = misfit_at == 0 || present - misfit_at > ResourcePool::gains_kept;
  for (std::uint64_t gain = misfit_at - 1; !may_fit && gain < pool_.gains(); ++gain) {
    const HostId host = pool_.host_of_gain(gain);
    may_fit = slots_for(request, host, nullptr) > 0 && is_eligible(request.eligible, host);
  }
  const bool does_fit = may_fit && find(request, nullptr, Listing::first);
  misfit_at = does_fit ? 0 : present;
  return does_fit;
}

std::string HostSearch::shortage(const Request& request) const {
  const std::span eligible = instance_.sets[request.eligible];
  const auto fits_with = [&](std::uint64_t resources) {
    Coverage coverage = request.coverage();
    for (const HostId host : eligible) {
      if (const ConstRoom room = pool_.room(host); pool_.is_up(host)) {
        coverage.add(slots_that_fit(instance_, request.job, static_cast<std::int32_t>(room[0]),
                                    room.subspan(1, instance_.resources.size()), resources));
      }
    }
    return coverage.is_enough();
  };
  return shortage_text(fits_with(all_resources) ? "" : what_is_short(instance_, fits_with),
                       !std::ranges::all_of(eligible, [&](HostId host) { return pool_.is_up(host); }));
}

}  // namespace slotsim::engine
