// What the jobs that a log shows running leave free on the hosts.
//
// The log's own choice of nodes is not read, so each job is packed where it starts: on the eligible hosts that the
// fewest other jobs could use, and among those on the fullest that hold it. A job that does not fit this way did run
// all the same, so it takes whatever slots are free and overdraws a host with the rest.
#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "model/instance.hpp"
#include "model/schedule.hpp"

namespace slotsim::results {

class RecordedRoom {
 public:
  explicit RecordedRoom(const Instance& instance);

  // Looks at a bounded number of hosts in each pool, beyond those that the job takes.
  void start(JobId job);
  void end(JobId job);

  // The devices of a host count as one amount.
  [[nodiscard]] bool has_room_for(JobId job) const;

 private:
  // Hosts of one size that are in the same eligible sets.
  struct Pool {
    HostId example = 0;
    std::int64_t free_slots = 0;                        // less what is overdrawn
    std::set<std::pair<std::int64_t, HostId>> hosts{};  // by their free slots
  };

  [[nodiscard]] std::span<const std::uint32_t> pools_of(JobId job) const {
    const SetId set = instance_.jobs[job].eligible;
    return std::span(set_pools_).subspan(set_starts_[set], set_starts_[set + 1] - set_starts_[set]);
  }
  [[nodiscard]] bool could_hold(const Pool& pool, JobId job, std::int32_t slots) const;
  [[nodiscard]] std::int32_t slots_for(JobId job, HostId host) const;
  [[nodiscard]] std::pair<HostId, std::int32_t> fullest_with_room(JobId job, std::int32_t slots) const;
  [[nodiscard]] HostId emptiest(JobId job) const;
  void take(JobId job, Part part, std::vector<Part>& parts);
  void add_to_free(JobId job, Part part, int sign);

  const Instance& instance_;
  std::vector<std::uint32_t> pool_of_host_;
  std::vector<Pool> pools_;
  std::vector<std::uint32_t> set_pools_;  // of each eligible set, the least shared first
  std::vector<std::size_t> set_starts_{0};
  std::int64_t all_free_slots_;
  std::vector<std::int64_t> free_slots_;
  std::vector<Quantity> free_;  // by host, then by resource
  std::vector<JobId> last_taker_;
  JobId starting_;  // on exactly so many nodes, so that no host takes two of its parts
  // The parts of the running jobs. A list is used again when its job has ended.
  std::vector<std::vector<Part>> part_lists_;
  std::vector<std::uint32_t> list_of_job_;
  std::vector<std::uint32_t> spare_lists_;
};

}  // namespace slotsim::results
