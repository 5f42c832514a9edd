// Matches as many jobs as possible on the hosts up to some rank, by moving others along augmenting paths.
//
// A breadth-first search for one job stops at the first free slot, and one that fails closes all that it saw, so most
// instances cost a few passes in all. Where searches keep crossing the same ground, phases of Hopcroft and Karp (1973)
// serve all the jobs at once.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "optimum/matching/matching.hpp"

namespace slotsim::optimum {

// A set with more hosts than this is walked once a search, not once a job.
inline constexpr std::size_t widest_plain_set = 16;

class Augmenter {
 public:
  Augmenter(const Instance& instance, Matching& matching);

  // Returns the jobs left out. Every host that they can reach gets a ceiling above `rank`.
  [[nodiscard]] std::vector<JobId> match_all(std::vector<JobId> jobs, Rank rank);
  // Gives each job in turn the heaviest of the `ranks` ranks that it can reach, or none, where a short search tells.
  // Returns the other jobs.
  [[nodiscard]] std::vector<JobId> settle_nearby(std::vector<JobId> jobs, Rank ranks);
  // To be called when slots have become free again.
  void forget_full_hosts() { ++era_; }

 private:
  struct WideSet {
    Rank ceiling = 0;  // none of its hosts has a lower one
    std::uint32_t visit = 0;
    std::uint32_t level = 0;
    std::uint32_t next = 0;  // the host that a phase tries next
    std::uint32_t era = 0;
    std::uint32_t first_free = 0;  // holds within `era`
  };
  // A host that a search has reached, and the match from which it did.
  struct Step {
    HostId host;
    std::uint32_t from;
    std::uint32_t position;
  };
  static constexpr std::uint32_t none = no_host;

  [[nodiscard]] WideSet* wide_set(const Match& match) {
    return !match.lists_hosts() && matching_.hosts_of(match).size() > widest_plain_set ? &wide_sets_[match.set()]
                                                                                       : nullptr;
  }

  bool match_directly(const Match& match);
  void begin_search();
  void reach_from(const Match& match, std::uint32_t from, std::uint32_t position, std::uint32_t level);
  void reach_set_from(const Match& match, std::uint32_t from, std::uint32_t position, std::uint32_t level);
  void reach(const Step& step, std::uint32_t level);
  void prefetch_matches(std::size_t at) const;
  void close_reached();

  void move_along_path(const Match& match, Step last);

  bool search_heaviest(const Match& match, Rank ranks);
  bool search(const Match& match);
  void search_while_cheap(std::vector<JobId>& jobs, std::vector<JobId>& left_out);

  bool lay_out_levels(std::span<const JobId> jobs);
  HostId next_host(const Match& match, std::uint32_t level);
  bool descend(const Match& match);

  Matching& matching_;
  std::vector<WideSet> wide_sets_;  // by set; empty where no set is wide
  Rank rank_ = 0;
  std::uint32_t era_ = 1;
  std::uint32_t visit_ = 0;
  std::vector<Step> reached_;
  std::vector<WideSet*> reached_sets_;
  std::int64_t reached_slots_ = 0;  // free ones
  std::size_t work_ = 0;
  std::vector<std::uint32_t> next_match_;  // by host: where a phase goes on
  std::vector<HostId> path_;
  std::vector<std::uint64_t> frontier_;  // a heap of ceilings, each above its place in `reached_`
};

}  // namespace slotsim::optimum
