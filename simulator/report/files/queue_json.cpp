#include "report/files/queue_json.hpp"

#include <array>
#include <filesystem>

#include "report/text/rules_text.hpp"

namespace slotsim::report {
namespace {

Json null_if_never(double bound) { return bound == never ? Json() : json_number(bound); }

Json limit_json(const Limit& limit, const InstanceFacts& facts) {
  Json resources = Json::object();
  for (std::size_t id = 0; id < limit.resources.size(); ++id) {
    if (limit.resources[id] != never) {
      resources[facts.resources[id].resource.name] = json_number(limit.resources[id]);
    }
  }
  return {{"per", limit.per},
          {"running_jobs", null_if_never(limit.running_jobs)},
          {"slots", null_if_never(limit.slots)},
          {"resources", resources}};
}

Json slurm_json(const SlurmSettings& slurm) {
  return {{"backfill", slurm.backfill},
          {"sched_interval", json_number(slurm.sched_interval)},
          {"batch_sched_delay", json_number(slurm.batch_sched_delay)},
          {"default_queue_depth", slurm.default_queue_depth},
          {"partition_job_depth", slurm.partition_job_depth},
          {"bf_interval", json_number(slurm.bf_interval)},
          {"bf_window", json_number(slurm.bf_window)},
          {"bf_resolution", json_number(slurm.bf_resolution)},
          {"bf_max_job_test", slurm.bf_max_job_test},
          {"bf_max_job_part", slurm.bf_max_job_part},
          {"bf_max_job_user", slurm.bf_max_job_user},
          {"bf_max_job_start", slurm.bf_max_job_start},
          {"tiers", slurm.tiers}};
}

Json multifactor_json(const Multifactor& multifactor) {
  return {{"weights",
           {{"fair_share", json_number(multifactor.fair_share_weight)},
            {"age", json_number(multifactor.age_weight)},
            {"job_size", json_number(multifactor.job_size_weight)},
            {"partition", json_number(multifactor.partition_weight)}}},
          {"partitions", multifactor.partitions},
          {"max_age", json_number(multifactor.max_age)},
          {"half_life", json_number(multifactor.half_life)},
          {"calc_period", json_number(multifactor.calc_period)},
          {"favor_small", multifactor.favor_small},
          {"shares", json_unless_empty(std::filesystem::path(multifactor.shares).filename().string())},
          {"initial_usage", multifactor.initial_usage}};
}

Json rules_json(const Queue& queue, const InstanceFacts& facts) {
  Json limits = Json::array();
  for (const Limit& limit : queue.limits) {
    limits.push_back(limit_json(limit, facts));
  }
  return {{"order", order_name(queue.order)},
          {"priority", queue.priority},
          {"backfill", queue.backfill == BackfillOrder::shortest ? "shortest" : "priority"},
          {"estimates", std::array{"requested", "exact", "learned"}.at(static_cast<std::size_t>(queue.estimates))},
          {"max_wait", null_if_never(queue.max_wait)},
          {"oldest_first_after", null_if_never(queue.oldest_first_after)},
          {"per_partition", queue.per_partition},
          {"limits", limits},
          {"slurm", queue.order == QueueOrder::slurm ? slurm_json(queue.slurm) : Json()},
          {"multifactor", queue.has_multifactor() ? multifactor_json(queue.multifactor) : Json()}};
}

Json with_waits(Json row, const results::WaitFigures& waits) {
  row["jobs"] = waits.jobs;
  row["mean_wait"] = json_number(waits.mean);
  row["p95_wait"] = json_number(waits.p95);
  row["max_wait"] = json_number(waits.longest);
  return row;
}

Json sizes_json(const std::vector<results::SizeWaits>& rows) {
  Json sizes = Json::array();
  for (const results::SizeWaits& row : rows) {
    sizes.push_back(with_waits({{"least_slots", row.least_slots}, {"most_slots", row.most_slots}}, row.waits));
  }
  return sizes;
}

}  // namespace

void add_queue_fields(Json& entry, const results::PolicyResult& policy, const InstanceFacts& facts) {
  const std::optional<Queue>& queue = policy.queue ? policy.queue : facts.rules.queue;
  entry["queue"] = queue ? rules_json(*queue, facts) : Json();
  Json& users = entry["waits_by_user"] = Json::array();
  for (const results::UserWaits& row : policy.usage.waits_by_user) {
    users.push_back(with_waits({{"user", row.user ? Json(*row.user) : Json()}, {"users", row.users}}, row.waits));
  }
  entry["waits_by_size"] = sizes_json(policy.usage.waits_by_size);
  if (!policy.least_mean_wait) {
    entry["least_mean_wait"] = nullptr;
  }
  entry["least_mean_wait_note"] = json_unless_empty(policy.least_mean_wait_note);
  if (Json& json = entry["versus_recorded"]; policy.versus_recorded) {
    json["jobs"] = policy.versus_recorded->jobs;
    json["only_recorded"] = policy.versus_recorded->only_recorded;
    json["only_simulated"] = policy.versus_recorded->only_simulated;
  } else {
    json = nullptr;
  }
}

Json recorded_json(const results::Recorded& recorded) {
  Json json = with_waits(Json::object(), recorded.waits);
  json["idle_wait_share"] = json_number(recorded.idle_wait_share);
  json["note"] = json_unless_empty(recorded.note);
  json["waits_by_size"] = sizes_json(recorded.waits_by_size);
  return json;
}

}  // namespace slotsim::report
