#include "scenario/slurm_section.hpp"

namespace slotsim::scenario {
namespace {

// Slurm counts in whole seconds, and a shorter period would only make a run endless.
constexpr Range a_second_or_more{.least = 1};

void take_seconds(Fields& fields, const char* key, double& seconds, Range range = not_negative) {
  if (const auto value = fields.optional(key)) {
    seconds = value->seconds(range);
  }
}

void take_count(Fields& fields, const char* key, std::int64_t& count, std::int64_t least = 0) {
  if (const auto value = fields.optional(key)) {
    count = value->integer(least, std::numeric_limits<std::uint32_t>::max());
  }
}

void take_flag(Fields& fields, const char* key, bool& flag) {
  if (const auto value = fields.optional(key)) {
    flag = value->flag();
  }
}

void take_by_partition(Fields& fields, const char* key, std::map<std::string, std::int64_t>& numbers) {
  if (const auto value = fields.optional(key)) {
    for (const Value& entry : value->entries()) {
      numbers[entry.node().key] = entry.integer(0, std::numeric_limits<std::uint16_t>::max());
    }
  }
}

void read_factor_weights(Fields& fields, Multifactor& multifactor) {
  const auto take = [&](const char* key, double& weight) {
    if (const auto value = fields.optional(key)) {
      weight = value->number({.most = std::numeric_limits<std::uint32_t>::max()});
    }
  };
  take("fair_share", multifactor.fair_share_weight);
  take("age", multifactor.age_weight);
  take("job_size", multifactor.job_size_weight);
  take("partition", multifactor.partition_weight);
}

}  // namespace

void read_slurm_settings(const Value& value, SlurmSettings& settings) {
  value.fields([&](Fields& fields) {
    take_flag(fields, "backfill", settings.backfill);
    take_seconds(fields, "sched_interval", settings.sched_interval);
    take_seconds(fields, "batch_sched_delay", settings.batch_sched_delay);
    take_count(fields, "default_queue_depth", settings.default_queue_depth);
    take_count(fields, "partition_job_depth", settings.partition_job_depth);
    take_seconds(fields, "bf_interval", settings.bf_interval, a_second_or_more);
    take_seconds(fields, "bf_window", settings.bf_window, a_second_or_more);
    take_seconds(fields, "bf_resolution", settings.bf_resolution, a_second_or_more);
    take_count(fields, "bf_max_job_test", settings.bf_max_job_test, 1);
    take_count(fields, "bf_max_job_part", settings.bf_max_job_part);
    take_count(fields, "bf_max_job_user", settings.bf_max_job_user);
    take_count(fields, "bf_max_job_start", settings.bf_max_job_start);
    take_by_partition(fields, "tiers", settings.tiers);
  });
}

void read_multifactor(const Value& value, Multifactor& multifactor) {
  value.fields([&](Fields& fields) {
    if (const auto weights = fields.optional("weights")) {
      weights->fields([&](Fields& each) { read_factor_weights(each, multifactor); });
    }
    take_by_partition(fields, "partitions", multifactor.partitions);
    take_seconds(fields, "max_age", multifactor.max_age);
    take_seconds(fields, "half_life", multifactor.half_life);
    take_seconds(fields, "calc_period", multifactor.calc_period, a_second_or_more);
    take_flag(fields, "favor_small", multifactor.favor_small);
    if (const auto shares = fields.optional("shares")) {
      multifactor.shares = shares->file();
    }
    take_flag(fields, "initial_usage", multifactor.initial_usage);
  });
}

}  // namespace slotsim::scenario
