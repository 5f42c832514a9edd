// Slurm's partitions, which may share hosts: which one each job waits in, and what the main scheduler closes when a job
// of one does not fit.
#pragma once

#include <boost/dynamic_bitset.hpp>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "model/instance.hpp"

namespace slotsim::engine {

using HostBits = boost::dynamic_bitset<std::uint64_t>;

class SitePartitions {
 public:
  static constexpr std::int64_t most_partitions = 4096;  // each has a bit for every host

  explicit SitePartitions(const Instance& instance);

  [[nodiscard]] std::size_t size() const { return hosts_.size(); }
  // The cancelled jobs are numbered on from the last of the others.
  [[nodiscard]] std::uint32_t of(JobId job) const { return of_job_[job]; }
  [[nodiscard]] std::int32_t tier(std::uint32_t partition) const { return tiers_[partition]; }
  // Those with its name as their label `partition`, and any other that one of its jobs may run on.
  [[nodiscard]] const HostBits& hosts(std::uint32_t partition) const { return hosts_[partition]; }

 private:
  std::uint32_t number_of(const std::string& name);
  void add_jobs(const Instance& of, const std::vector<std::uint32_t>& queue_of_host);

  const Instance& instance_;
  std::map<std::string, std::uint32_t, std::less<>> numbers_;
  std::vector<std::uint32_t> of_job_;
  std::vector<std::int32_t> tiers_;
  std::vector<HostBits> hosts_;
};

}  // namespace slotsim::engine
