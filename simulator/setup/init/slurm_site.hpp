// One Slurm cluster, put together from all the files that describe it.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "input/hosts/slurm_cluster.hpp"
#include "input/site/slurm_config.hpp"
#include "model/host.hpp"
#include "model/resources.hpp"
#include "setup/init/site_files.hpp"

namespace slotsim::setup {

struct SlurmSite {
  input::SlurmConfig config{};
  std::string settings_file{};  // empty if no file has the cluster's settings
  input::SlurmCluster cluster{};
  std::string nodes_file{};  // empty if no file describes the nodes

  // Why memory is no resource here; empty if it is one.
  [[nodiscard]] std::string why_no_memory() const;
  [[nodiscard]] bool has_gpus() const;
  // A host for each node. A partition that is down counts if it is one of `partitions_in_use`.
  [[nodiscard]] std::vector<Host> hosts(const std::vector<Resource>& resources,
                                        const std::set<std::string>& partitions_in_use, Findings& findings) const;
};

// Throws InputError.
[[nodiscard]] SlurmSite read_slurm_site(const SiteFiles& files, Findings& findings);

[[nodiscard]] input::SlurmConfig settings_of(const input::Partition& partition);

}  // namespace slotsim::setup
