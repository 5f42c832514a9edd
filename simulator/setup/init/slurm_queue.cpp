#include "setup/init/slurm_queue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>

#include "input/text/words.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"

namespace slotsim::setup {
namespace {

using input::SlurmConfig;

constexpr std::int64_t largest_int = std::numeric_limits<std::int32_t>::max();
constexpr std::int64_t largest_weight = std::numeric_limits<std::uint32_t>::max();

// With the range that Slurm's manual gives.
struct SchedulerParameter {
  std::string_view name;
  double seconds = 0;  // of its unit; 0 for a count
  std::int64_t least = 0;
  std::int64_t most = largest_int;
};

constexpr std::array<SchedulerParameter, 11> scheduler_parameters{{{"sched_interval", 1},
                                                                   {"batch_sched_delay", 1},
                                                                   {"default_queue_depth"},
                                                                   {"partition_job_depth"},
                                                                   {"bf_interval", 1, 1, 10800},
                                                                   {"bf_window", 60, 1, 43200},
                                                                   {"bf_resolution", 1, 1, 3600},
                                                                   {"bf_max_job_test", 0, 1, 1'000'000},
                                                                   {"bf_max_job_part"},
                                                                   {"bf_max_job_user"},
                                                                   {"bf_max_job_start", 0, 0, 10000}}};

std::string source_of(const SlurmConfig& config, std::string_view name) {
  return fmt::format("{} {}", cited(config.place(name)), config.quoted(name));
}

bool is_before_23_11(const SlurmSite& site) {
  const std::string version =
      site.config.has("SLURM_VERSION") ? site.config.text("SLURM_VERSION") : site.cluster.version;
  return !version.empty() && input::is_digit(version.front()) && version < "23.11";
}

class QueueWriter {
 public:
  QueueWriter(const SlurmSite& site, const std::set<std::string>& partitions, Findings& findings)
      : site_(site), config_(site.config), partitions_(partitions), findings_(findings) {}

  [[nodiscard]] Draft scheduler() const {
    Draft body;
    const SlurmConfig options = config_.options("SchedulerParameters");
    if (config_.one_of("SchedulerType", {"sched/backfill", "sched/builtin"}) == "sched/builtin") {
      body.line("    backfill: false", source_of(config_, "SchedulerType"));
    } else if (options.text("bf_interval") == "-1") {
      body.line("    backfill: false", source_of(options, "bf_interval"));
    }
    for (const SchedulerParameter& parameter : scheduler_parameters) {
      if (const std::optional<std::int64_t> value = value_of(parameter, options)) {
        body.line(fmt::format("    {}: {}", parameter.name,
                              parameter.seconds > 0 ? yaml_seconds(static_cast<double>(*value) * parameter.seconds)
                                                    : std::to_string(*value)),
                  source_of(options, parameter.name));
      }
    }
    if (const ByPartition tiers = by_partition("PriorityTier"); !tiers.unusual.empty()) {
      body.line("    tiers: " + yaml_map(tiers.unusual), cited({tiers.file}) + " PriorityTier; 1 for the others");
    }
    return body;
  }

  [[nodiscard]] Draft multifactor(const std::string& shares) const {
    Draft body;
    const ByPartition factors = by_partition("PriorityJobFactor");
    body.line("      weights:");
    write_weight("fair_share", "PriorityWeightFairshare", 1, body);
    write_weight("age", "PriorityWeightAge", 1, body);
    write_weight("job_size", "PriorityWeightJobSize", 1, body);
    // The queue divides by the largest factor, which the weight then undoes.
    const bool is_raw =
        config_.has_item("PriorityFlags", "NO_NORMAL_PART") || config_.has_item("PriorityFlags", "NO_NORMAL_ALL");
    write_weight("partition", "PriorityWeightPartition", is_raw ? factors.largest : 1, body);
    if (!factors.unusual.empty()) {
      body.line("      partitions: " + yaml_map(factors.unusual),
                cited({factors.file}) + " PriorityJobFactor; 1 for the others");
    }
    write_time("max_age", "PriorityMaxAge", body);
    write_time("half_life", "PriorityDecayHalfLife", body);
    if (config_.time("PriorityCalcPeriod") == 0) {
      throw InputError(config_.place("PriorityCalcPeriod"), "PriorityCalcPeriod must be at least a minute");
    }
    write_time("calc_period", "PriorityCalcPeriod", body);
    if (config_.is_on("PriorityFavorSmall")) {
      body.line("      favor_small: true", source_of(config_, "PriorityFavorSmall"));
    }
    if (shares.empty()) {
      body.comment("All shares are equal. For the real ones, give init the output of 'sshare --all --parsable2' too.",
                   6);
    } else {
      body.line("      shares: " + shares, "usage starts at 0; 'initial_usage: true' takes this file's");
    }
    return body;
  }

 private:
  struct ByPartition {
    YamlEntries unusual{};
    std::int64_t largest = 1;
    std::string file{};
  };

  [[nodiscard]] std::optional<std::int64_t> value_of(const SchedulerParameter& parameter,
                                                     const SlurmConfig& options) const {
    const std::optional<std::int64_t> value = options.number(parameter.name, -largest_int, largest_int);
    if (!value || (*value == -1 && parameter.name.ends_with("_interval"))) {  // -1 turns that scheduler off
      return std::nullopt;
    }
    if (*value < parameter.least || *value > parameter.most) {
      findings_.warn(
          options.place(parameter.name),
          fmt::format("{} is out of range, so its default counts, as in Slurm", options.quoted(parameter.name)));
      return std::nullopt;
    }
    // To Slurm an interval of 0 is "always", and to the queue "never".
    return parameter.name == "sched_interval" ? std::max<std::int64_t>(*value, 1) : *value;
  }

  // The older `Priority` sets both the tier and the factor.
  [[nodiscard]] ByPartition by_partition(std::string_view name) const {
    constexpr std::int64_t most = std::numeric_limits<std::uint16_t>::max();
    ByPartition found;
    for (const input::Partition& partition : site_.cluster.partitions) {
      const SlurmConfig settings = settings_of(partition);
      const std::int64_t value = settings.number(settings.has(name) ? name : "Priority", 0, most).value_or(1);
      if (value != 1 && partitions_.contains(partition.name)) {
        found.unusual.emplace_back(partition.name, std::to_string(value));
        found.largest = std::max(found.largest, value);
        found.file = partition.settings.place.file;
      }
    }
    return found;
  }

  void write_weight(std::string_view key, std::string_view name, std::int64_t times, Draft& body) const {
    const std::int64_t weight = config_.number(name, 0, largest_weight).value_or(0);
    body.line(fmt::format("        {}: {}", key, std::min(weight * times, largest_weight)),
              !config_.has(name) ? fmt::format("no {}", name)
              : times == 1       ? source_of(config_, name)
                                 : source_of(config_, name) + ", times the largest factor for NO_NORMAL_PART");
  }

  void write_time(std::string_view key, std::string_view name, Draft& body) const {
    if (const std::optional<double> seconds = config_.time(name)) {
      body.line(fmt::format("      {}: {}", key, yaml_seconds(std::min(*seconds, limits::seconds))),
                source_of(config_, name));
    }
  }

  const SlurmSite& site_;
  const SlurmConfig& config_;
  const std::set<std::string>& partitions_;
  Findings& findings_;
};

}  // namespace

bool uses_multifactor(const SlurmSite& site) {
  const std::string type = site.config.one_of("PriorityType", {"priority/basic", "priority/multifactor"});
  bool has_weights = false;
  for (const char* name :
       {"PriorityWeightFairshare", "PriorityWeightAge", "PriorityWeightJobSize", "PriorityWeightPartition"}) {
    has_weights = site.config.number(name, 0, largest_weight) > 0 || has_weights;
  }
  // It is the default from Slurm 23.11 on. Without weights it is the order of arrival.
  return type.empty() ? has_weights && !is_before_23_11(site) : type == "priority/multifactor";
}

void write_slurm_queue(const SlurmSite& site, const std::set<std::string>& partitions, const std::string& shares,
                       Draft& draft, Findings& findings) {
  const QueueWriter writer(site, partitions, findings);
  const bool has_type = site.config.has("PriorityType");
  draft.line("queue:");
  draft.line("  order: slurm", site.settings_file.empty()
                                   ? "with Slurm's defaults; give init slurm.conf for the site's own"
                                   : "what is not set below has Slurm's default");
  draft.section("  slurm:", writer.scheduler());
  if (uses_multifactor(site)) {
    draft.line("  priority:", has_type ? source_of(site.config, "PriorityType")
                                       : "PriorityType is not set; this is its default from Slurm 23.11 on");
    draft.section("    multifactor:", writer.multifactor(shares.empty() ? "" : draft.path(shares)));
    return;
  }
  draft.comment(fmt::format("Priority is the order of arrival{}.{}",
                            has_type ? " (" + source_of(site.config, "PriorityType") + ")" : "",
                            shares.empty() ? "" : " So " + cited({shares}) + " is not used."),
                2);
}

std::vector<std::string> other_scheduler_parameters(const SlurmConfig& config) {
  std::vector<std::string> items = config.items("SchedulerParameters");
  std::erase_if(items, [](const std::string& item) {
    const std::string_view name = std::string_view(item).substr(0, item.find('='));
    return item != "sched_interval=-1" && name.size() < item.size() &&
           std::ranges::count(scheduler_parameters, name, &SchedulerParameter::name) > 0;
  });
  return items;
}

}  // namespace slotsim::setup
