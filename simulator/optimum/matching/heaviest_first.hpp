// Fills the heaviest free slots one after another, each along a path searched backwards from it to a waiting job.
//
// A search from a job has to cross all the full hosts to prove that no heavier slot is in reach, and with many weights
// it has to do so again for every prefix. From this end there is nothing to prove. Failing is costly instead, so the
// searches have a budget, and the Augmenter gets the jobs that remain.
//
// The fewer jobs wait, the longer a search takes to find one. So the waiting jobs grow trees of paths to meet it, at
// the same pace. The trees share no host, so a path spoils only the tree that it uses.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "optimum/matching/matching.hpp"

namespace slotsim::optimum {

class HeaviestFirst {
 public:
  // For an instance with so many distinct weights.
  [[nodiscard]] static bool suits(const Instance& instance, std::size_t weights);

  HeaviestFirst(const Instance& instance, std::span<const Rank> ranks, Matching& matching);

  // Matches some of `jobs`, which are among the first `arrived`, and removes those from it. The others can reach no
  // free slot that is heavier than the rank returned.
  [[nodiscard]] Rank fill(std::vector<JobId>& jobs, JobId arrived);

 private:
  enum class Found : std::uint8_t { path, nothing, too_costly };

  // The jobs so far that may use a host are at [first, end) of jobs_by_host_.
  struct Column {
    std::uint32_t first = 0;
    std::uint32_t end = 0;
    std::uint32_t turn = 0;  // the one that a search looks at next
    std::uint32_t waiting = 0;
    std::uint32_t last_waiting = 0;  // none after it waits
    JobId root = 0;                  // of its tree, which stands while that job waits
    std::uint64_t visit = 0;         // the last search that came here
  };
  // A match whose job could move to the host of step `to`.
  struct Step {
    Place place;
    std::uint32_t to;
    std::uint32_t unseen;  // jobs of its own host that the search has yet to look at
  };

  void admit(JobId arrived);
  void start_waiting(JobId job);
  void stop_waiting(JobId job);
  [[nodiscard]] Rank lowest_ceiling(JobId job);
  void branch_out(const Match& match, Place place, JobId root);
  void plant_trees();
  void grow_trees(Rank rank, std::int64_t work);
  [[nodiscard]] Found grow_to_meet(Rank rank, std::int64_t work);
  [[nodiscard]] bool reach(Place place, std::uint32_t to);
  [[nodiscard]] bool reach_back_from(std::uint32_t at);
  [[nodiscard]] Found search(HostId host);
  void move_along_path();

  const Instance& instance_;
  std::span<const Rank> ranks_;
  Matching& matching_;
  std::vector<HostId> open_hosts_;  // heaviest first; some may have filled
  std::vector<Column> columns_;
  std::vector<JobId> jobs_by_host_;
  JobId admitted_ = 0;
  std::vector<bool> waiting_;  // by job, and one more that never waits
  std::int64_t waiting_count_ = 0;
  std::uint64_t visit_ = 0;
  std::uint64_t failed_visit_ = 0;  // marks the hosts that no waiting job can reach
  std::int64_t budget_ = 0;         // in jobs looked at
  std::vector<Step> reached_;
  std::vector<std::uint32_t> queue_;  // of steps
  std::vector<Place> parents_;        // by host in a tree: the match that could move there; none for the root's job
  std::vector<HostId> twigs_;         // hosts in the order in which they joined a tree
  std::size_t next_twig_ = 0;
  std::vector<JobId> roots_;  // of the trees that were planted last
};

}  // namespace slotsim::optimum
