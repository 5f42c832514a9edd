// Lists the hosts that are open to a job, and tells whether they are enough for all of it.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/placement/resource_pool.hpp"
#include "policies/listing.hpp"

namespace slotsim::engine {

class HostSearch {
 public:
  using Listing = policies::Listing;

  HostSearch(const Instance& instance, const ResourcePool& pool);

  // Whether the whole job fits now. `restriction` may be null.
  bool find(const Request& request, Restriction* restriction, Listing listing);
  // Of the last search, ascending: hosts that can take a part, and the most slots of the job that each can take.
  [[nodiscard]] std::vector<HostId>& hosts() { return hosts_; }
  [[nodiscard]] std::vector<std::int32_t>& slots() { return slots_; }

  // Without a restriction. `misfit_at` is the caller's to keep for the job, and is 0 at first; it spares most searches.
  [[nodiscard]] bool fits(JobId job, std::uint64_t& misfit_at);
  [[nodiscard]] std::int32_t slots_for(const Request& request, HostId host, Restriction* restriction) const {
    if (!pool_.is_up(host)) {
      return 0;
    }
    const std::int32_t slots = pool_.layout().slots_for(request, pool_.room(host), host);
    return slots == 0 || restriction == nullptr
               ? slots
               : pool_.layout().slots_for(request, restriction->narrowed(host, pool_.room(host)), host);
  }
  [[nodiscard]] bool is_eligible(SetId set, HostId host) const;
  // Sets a bit for each host of the set that is up, and clears the others.
  void mark_hosts_that_are_up(SetId set, std::span<std::uint64_t> bits);
  // For a job that does not fit: what is short, as in "too little memory is free".
  [[nodiscard]] std::string shortage(const Request& request) const;

 private:
  using Word = RoomIndex::Word;

  // The bit sets to AND for one job. A demand beyond these is left to the exact test.
  struct Filter {
    std::array<const Word*, 5> rows;
    std::size_t first_word;
    std::size_t end_word;

    [[nodiscard]] Word operator[](std::size_t word) const {
      return rows[0][word] & rows[1][word] & rows[2][word] & rows[3][word] & rows[4][word];
    }
  };

  [[nodiscard]] Filter filter_for(const Request& request);
  [[nodiscard]] const Word* mask_of(SetId set);
  // Lists the host if it can take a part, and returns whether it did.
  bool try_host(const Request& request, Restriction* restriction, HostId host);
  void list_in_order(const Request& request, Restriction* restriction, const Filter& filter, bool until_enough);
  void list_tightest(const Request& request, Restriction* restriction, const Filter& filter);
  void list_distinct(const Request& request, Restriction* restriction, const Filter& filter);

  const Instance& instance_;
  const ResourcePool& pool_;
  std::vector<HostId> hosts_;
  std::vector<std::int32_t> slots_;
  Coverage coverage_{1, 1};
  std::vector<std::uint32_t> mask_numbers_;  // for each set, its place in `masks_` plus one
  std::vector<Word> masks_;
  std::vector<HostId> ends_of_runs_;  // for each host, the next that differs in a figure of Cluster other than its load
  std::vector<Word> remaining_;
};

}  // namespace slotsim::engine
