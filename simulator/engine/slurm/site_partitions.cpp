#include "engine/slurm/site_partitions.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "engine/queue/partitions.hpp"
#include "model/errors.hpp"
#include "policies/queue/multifactor.hpp"

namespace slotsim::engine {

SitePartitions::SitePartitions(const Instance& instance) : instance_(instance) {
  const std::vector<std::uint32_t> queue_of_host = queue_of_each_host(instance);
  add_jobs(instance, queue_of_host);
  if (instance.cancelled) {
    add_jobs(*instance.cancelled, queue_of_host);
  }
  for (HostId host = 0; host < instance.hosts.size(); ++host) {
    for (const std::string_view name : instance.hosts[host].label_values("partition")) {
      if (const auto found = numbers_.find(name); found != numbers_.end()) {
        hosts_[found->second].set(host);
      }
    }
  }
}

std::uint32_t SitePartitions::number_of(const std::string& name) {
  const auto [entry, is_new] = numbers_.try_emplace(name, hosts_.size());
  if (is_new) {
    if (std::ssize(hosts_) == most_partitions) {
      throw InputError(instance_.rules.queue->place,
                       fmt::format("the jobs have more partitions than the limit of {}", most_partitions));
    }
    hosts_.emplace_back(instance_.hosts.size());
    tiers_.push_back(static_cast<std::int32_t>(policies::setting_of(instance_.rules.queue->slurm.tiers, name)));
  }
  return entry->second;
}

// Where jobs name no partition, `per_partition` makes one of each group of hosts that they link.
void SitePartitions::add_jobs(const Instance& of, const std::vector<std::uint32_t>& queue_of_host) {
  constexpr std::uint32_t none = ~0U;
  constexpr std::size_t most_hosts_to_add_again = 16;  // there may be millions of such sets
  const NameColumn& names = policies::partitions_of(of);
  std::vector<std::uint32_t> numbers(names.empty() ? queue_of_host.size() + 1 : names.names.size(), none);
  std::set<std::pair<SetId, std::uint32_t>> added;
  for (JobId job = 0; job < of.jobs.size(); ++job) {
    const std::span eligible = of.eligible_hosts(job);
    const std::uint32_t id = !names.empty() ? names.ids[job] : eligible.empty() ? 0 : queue_of_host[eligible.front()];
    if (numbers[id] == none) {
      numbers[id] = number_of(names.empty() ? fmt::format("({})", id) : names[job]);
    }
    of_job_.push_back(numbers[id]);
    if (eligible.size() <= most_hosts_to_add_again || added.insert({of.jobs[job].eligible, id}).second) {
      for (const HostId host : eligible) {
        hosts_[numbers[id]].set(host);
      }
    }
  }
}

}  // namespace slotsim::engine
