#include "report/text/rules_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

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

// Those that are not at their defaults, by their keys in a scenario.
class ChangedSettings {
 public:
  void add_time(const char* key, double seconds, double by_default) {
    if (seconds != by_default) {
      phrases_.push_back(fmt::format("{} {}", key, time_span(seconds)));
    }
  }
  void add_number(const char* key, double number, double by_default) {
    if (number != by_default) {
      phrases_.push_back(fmt::format("{} {}", key, amount(number)));
    }
  }
  void add_count(const char* key, std::int64_t count, std::int64_t by_default) {
    add_number(key, static_cast<double>(count), static_cast<double>(by_default));
  }
  void add_by_partition(const char* key, const std::map<std::string, std::int64_t>& numbers) {
    for (const auto& [partition, number] : numbers) {
      add_count(fmt::format("{} of {}", key, partition).c_str(), number, 1);
    }
  }
  void add_if(bool holds, const char* phrase) {
    if (holds) {
      phrases_.emplace_back(phrase);
    }
  }

  [[nodiscard]] std::string text(const char* if_none = "") const {
    return phrases_.empty() ? if_none : fmt::to_string(fmt::join(phrases_, ", "));
  }

 private:
  std::vector<std::string> phrases_;
};

std::string slurm_phrase(const SlurmSettings& slurm) {
  const SlurmSettings usual;
  ChangedSettings changed;
  changed.add_time("sched_interval", slurm.sched_interval, usual.sched_interval);
  changed.add_time("batch_sched_delay", slurm.batch_sched_delay, usual.batch_sched_delay);
  changed.add_count("default_queue_depth", slurm.default_queue_depth, usual.default_queue_depth);
  changed.add_count("partition_job_depth", slurm.partition_job_depth, usual.partition_job_depth);
  changed.add_if(!slurm.backfill, "no backfill");
  if (slurm.backfill) {
    changed.add_time("bf_interval", slurm.bf_interval, usual.bf_interval);
    changed.add_time("bf_window", slurm.bf_window, usual.bf_window);
    changed.add_time("bf_resolution", slurm.bf_resolution, usual.bf_resolution);
    changed.add_count("bf_max_job_test", slurm.bf_max_job_test, usual.bf_max_job_test);
    changed.add_count("bf_max_job_part", slurm.bf_max_job_part, usual.bf_max_job_part);
    changed.add_count("bf_max_job_user", slurm.bf_max_job_user, usual.bf_max_job_user);
    changed.add_count("bf_max_job_start", slurm.bf_max_job_start, usual.bf_max_job_start);
  }
  changed.add_by_partition("tier", slurm.tiers);
  return changed.text("Slurm's default intervals and depths");
}

// A setting is left out if its factor has no weight.
void add_multifactor_phrases(const Multifactor& multifactor, std::vector<std::string>& phrases) {
  const Multifactor usual;
  ChangedSettings weights;
  ChangedSettings changed;
  weights.add_number("fair_share", multifactor.fair_share_weight, 0);
  weights.add_number("age", multifactor.age_weight, 0);
  weights.add_number("job_size", multifactor.job_size_weight, 0);
  weights.add_number("partition", multifactor.partition_weight, 0);
  phrases.push_back(fmt::format("priority multifactor ({})", weights.text("every weight is 0")));
  if (multifactor.fair_share_weight > 0) {
    const std::string file = std::filesystem::path(multifactor.shares).filename().string();
    phrases.push_back(file.empty() ? "equal shares"
                                   : (multifactor.initial_usage ? "shares and usage from " : "shares from ") + file);
    changed.add_time("half_life", multifactor.half_life, usual.half_life);
  }
  if (multifactor.age_weight > 0) {
    changed.add_time("max_age", multifactor.max_age, usual.max_age);
  }
  changed.add_time("calc_period", multifactor.calc_period, usual.calc_period);
  changed.add_if(multifactor.job_size_weight > 0 && multifactor.favor_small, "favor_small");
  if (multifactor.partition_weight > 0) {
    changed.add_by_partition("factor", multifactor.partitions);
  }
  if (std::string text = changed.text(); !text.empty()) {
    phrases.push_back(std::move(text));
  }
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
  if (queue.order == QueueOrder::slurm) {
    phrases.push_back(slurm_phrase(queue.slurm));
  }
  if (queue.has_multifactor()) {
    add_multifactor_phrases(queue.multifactor, phrases);
  } else if (!queue.priority_library.empty()) {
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
