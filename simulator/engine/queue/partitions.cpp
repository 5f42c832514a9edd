#include "engine/queue/partitions.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <unordered_map>

namespace slotsim::engine {

std::vector<std::uint32_t> queue_of_each_host(const Instance& instance) {
  std::vector<std::uint32_t> queues(instance.hosts.size());
  const std::optional<Queue>& queue = instance.rules.queue;
  // Under the other orders no job holds up one that needs other hosts.
  if (!queue || !queue->per_partition || queue->order == QueueOrder::skip_ahead ||
      queue->order == QueueOrder::conservative) {
    return queues;
  }
  boost::disjoint_sets_with_storage<> partitions(instance.hosts.size());
  std::vector<bool> set_is_seen(instance.sets.size());
  std::vector<bool> is_wanted(instance.hosts.size());
  for (const Job& job : instance.jobs) {
    if (!set_is_seen[job.eligible]) {
      set_is_seen[job.eligible] = true;
      for (const HostId host : instance.sets[job.eligible]) {
        partitions.union_set(instance.sets[job.eligible].front(), host);
        is_wanted[host] = true;
      }
    }
  }
  std::unordered_map<std::size_t, std::uint32_t> numbers;
  for (HostId host = 0; host < queues.size(); ++host) {
    if (is_wanted[host]) {
      queues[host] = numbers.try_emplace(partitions.find_set(host), numbers.size()).first->second;
    }
  }
  return queues;
}

}  // namespace slotsim::engine
