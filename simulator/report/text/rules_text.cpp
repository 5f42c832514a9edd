#include "report/text/rules_text.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <filesystem>

#include "model/number_text.hpp"

namespace slotsim::report {
namespace {

std::string limit_phrase(const Limit& limit, const std::vector<ResourceFacts>& resources) {
  std::vector<std::string> caps;
  if (limit.running_jobs != never) {
    caps.push_back(count_of(std::llround(limit.running_jobs), "running job"));
  }
  if (limit.slots != never) {
    caps.push_back(count_of(std::llround(limit.slots), "slot"));
  }
  for (ResourceId id = 0; id < limit.resources.size(); ++id) {
    if (limit.resources[id] != never) {
      caps.push_back(resource_phrase(resources[id].resource, limit.resources[id]));
    }
  }
  return caps.empty() ? "no limit per " + limit.per
                      : fmt::format("at most {} per {}", fmt::join(caps, " and "), limit.per);
}

}  // namespace

std::string resource_figure(const Resource& resource, double number) {
  constexpr double largest_quantity = 9e18;
  return resource.is_bytes && number < largest_quantity
             ? quantity_text({.name = resource.name, .is_bytes = true}, std::llround(number))
             : amount(number);
}

std::string resource_phrase(const Resource& resource, double number) {
  return resource_figure(resource, number) + (resource.is_bytes ? " of " : " ") + resource.name;
}

std::string order_name(QueueOrder order) {
  constexpr std::array names{"fifo", "skip-ahead", "easy", "conservative", "slurm"};
  return names.at(static_cast<std::size_t>(order));
}

std::vector<std::string> queue_phrases(const Queue& queue, const std::vector<ResourceFacts>& resources) {
  std::vector<std::string> phrases;
  if (!queue.priority_library.empty()) {
    phrases.push_back("priority from " + std::filesystem::path(queue.priority_library).filename().string());
  } else if (queue.priority != "arrival") {
    phrases.push_back(queue.priority == "column" ? "each job's own priority" : "priority " + queue.priority);
  }
  if (queue.backfill == BackfillOrder::shortest) {
    phrases.emplace_back("backfills the shortest job first");
  }
  if (queue.estimates != slotsim::Estimates::requested) {
    phrases.emplace_back(queue.estimates == slotsim::Estimates::exact ? "exact estimates" : "learned estimates");
  }
  if (queue.oldest_first_after != never) {
    phrases.push_back("oldest first after " + time_span(queue.oldest_first_after));
  }
  if (queue.max_wait != never) {
    phrases.push_back("rejects a job after " + time_span(queue.max_wait));
  }
  if (queue.per_partition) {
    phrases.emplace_back("one queue per partition");
  }
  for (const Limit& limit : queue.limits) {
    phrases.push_back(limit_phrase(limit, resources));
  }
  return phrases;
}

}  // namespace slotsim::report
