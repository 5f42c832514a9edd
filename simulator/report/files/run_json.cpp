#include "report/files/run_json.hpp"

#include "report/files/json.hpp"
#include "report/files/queue_json.hpp"
#include "report/text/text.hpp"
#include "results/host_groups.hpp"
#include "results/measures/measure_table.hpp"

namespace slotsim::report {
namespace {

Json resources_json(const InstanceFacts& facts) {
  Json json = Json::object();
  for (const auto& [resource, capacity, offered_load] : facts.resources) {
    json[resource.name] = {{"kind", resource.has_devices() ? "devices" : "amount"},
                           {"capacity", json_number(capacity)},
                           {"offered_load", json_number(offered_load)}};
  }
  return json;
}

Json facts_json(const InstanceFacts& facts) {
  Json reasons = Json::array();
  for (const SkippedRows& rows : facts.skipped) {
    reasons.push_back({{"reason", rows.reason},
                       {"rows", rows.rows},
                       {"first_lines", rows.first_lines},
                       {"by_request", rows.by_request}});
  }
  Json lacks = Json::object();
  for (const OversizedJobs& lot : facts.oversized_by_lack) {
    lacks[lot.lacking] = lot.jobs;
  }
  const Rules& rules = facts.rules;
  const std::optional<ResourceId> objective = rules.objective_resource;
  return {{"format", results::result_format},
          {"version", version()},
          {"name", facts.name},
          {"seed", facts.seed},
          {"capacity", rules.capacity == Capacity::horizon ? "horizon" : "concurrent"},
          {"objective", rules.objective == Objective::jobs ? "jobs" : "utilization"},
          {"objective_resource", objective ? Json(facts.resources[*objective].resource.name) : Json()},
          {"multi_host", rules.multi_host},
          {"when_full", rules.queue ? "queue" : "reject"},
          {"execution", rules.execution == Execution::timers ? "timers" : "activities"},
          {"warm_up", json_number(rules.warm_up)},
          {"instance",
           {{"hosts", facts.hosts},
            {"slots", facts.slots},
            {"jobs", facts.jobs},
            {"skipped", facts.unusable_rows()},
            {"k", facts.k},
            {"d", facts.d},
            {"first_arrival", json_number(facts.first_arrival)},
            {"last_arrival", json_number(facts.last_arrival)},
            {"time_origin", json_number(facts.time_origin)},
            {"slot_seconds", json_number(facts.slot_seconds)},
            {"offered_load", json_number(facts.offered_load)},
            {"oversized_jobs", facts.oversized_jobs},
            {"oversized_by_lack", lacks},
            {"resources", resources_json(facts)},
            {"outages", facts.outages},
            {"left_out", reasons}}},
          {"warnings", facts.warnings},
          {"notes", facts.notes}};
}

void add_figure(Json& entry, const results::Measure& measure, const results::Figures& figures) {
  Json* field = &entry;
  for (const std::string& key : measure.path) {
    field = &(*field)[key];
  }
  const results::Figure figure = results::figure_in(figures, measure.name);
  *field = figure && measure.unit == results::Unit::flag ? Json(*figure != 0) : json_number(figure);
}

Json classes_json(const results::MeasureList& measures, const results::Usage& usage, const InstanceFacts& facts) {
  Json classes = Json::array();
  for (std::size_t id = 0; id < usage.classes.size(); ++id) {
    classes.push_back({{"name", facts.classes[id]}, {"jobs", usage.classes[id].jobs()}});
    for (const results::Measure& measure : measures) {
      if (measure.of_jobs != nullptr) {
        add_figure(classes.back(), measure, usage.classes[id].figures);
      }
    }
  }
  return classes;
}

void add_account(Json& json, const results::PolicyResult& policy) {
  const policies::PolicyAccount& account = policy.account;
  json["guarantee_source"] = json_unless_empty(account.guarantee_source);
  json["guarantee_note"] = json_unless_empty(account.guarantee_note);
  json["knows"] = account.knows;
  json["name"] = policy.name;
  Json& options = json["options"] = Json::object();
  for (const auto& [name, setting] : account.options) {
    options[name] = std::visit([](const auto& value) { return Json(value); }, setting);
  }
  for (const auto& [name, figure] : account.figures) {
    json[name] = json_number(figure);
  }
  json["notes"] = account.notes;
}

Json stranded_by_json(const results::Usage& usage) {
  Json json = Json::object();
  for (const results::ResourceUse* use : usage.resources_and_slots()) {
    Json& causes = json[use->name] = Json::object();
    for (const auto& [cause, share] : use->stranded_by) {
      causes[cause] = json_number(share);
    }
  }
  return json;
}

Json policy_json(const results::MeasureList& measures, const results::PolicyResult& policy,
                 const results::RunResult& result) {
  Json json{{"label", policy.label}};
  const results::Figures figures = figures_of(measures, policy, result.instance);
  for (const results::Measure& measure : measures) {
    if (measure.scope == results::Scope::policy || (measure.scope == results::Scope::optimum && policy.optimum)) {
      add_figure(json, measure, figures);
    }
  }
  json.emplace("resources", Json::object());
  json.emplace("optimum", nullptr);
  if (policy.optimum) {
    json["optimum"].emplace("resources", Json::object());
    json["optimum"]["bottleneck_resource"] = json_unless_empty(policy.optimum->bottleneck_resource);
  }
  json["optimum_note"] = json_unless_empty(result.optimum_note);
  json["stranded_by"] = stranded_by_json(policy.usage);
  add_account(json, policy);
  add_queue_fields(json, policy, result.instance);
  json["classes"] = classes_json(measures, policy.usage, result.instance);
  return json;
}

Json group_utilization(const results::ShownGroup& group, const results::Usage& usage) {
  results::HostUse sum;
  for (const HostId host : group.hosts) {
    sum.busy += usage.hosts[host].busy;
    sum.available += usage.hosts[host].available;
  }
  return json_number(sum.utilization());
}

Json group_json(const results::ShownGroup& group, const results::RunResult& result) {
  const results::Optimum* optimum = result.policies.front().optimum.get();
  Json json{{"name", group.name}, {"hosts", group.hosts.size()}, {"slots", group.slots}};
  json["bottleneck_hosts"] =
      optimum != nullptr && optimum->bottleneck ? Json(group.count_among(*optimum->bottleneck)) : Json();
  for (const results::PolicyResult& policy : result.policies) {
    json["utilization"][policy.label] = group_utilization(group, policy.usage);
  }
  json["optimum_utilization"] = optimum != nullptr ? group_utilization(group, optimum->usage) : Json();
  return json;
}

}  // namespace

std::string summary_json(const results::RunResult& result, const Instance& instance) {
  Json json = facts_json(result.instance);
  json["b_matching"] = instance.is_b_matching();
  const results::Recorded* recorded = result.policies.front().recorded.get();
  json["recorded"] = recorded != nullptr ? recorded_json(*recorded) : Json();
  const results::MeasureList measures = results::measures_of_run(result.instance);
  for (const results::PolicyResult& policy : result.policies) {
    json["policies"].push_back(policy_json(measures, policy, result));
  }
  Json& groups = json["groups"] = Json::array();
  for (const results::ShownGroup& group : results::shown_groups(instance)) {
    groups.push_back(group_json(group, result));
  }
  return json_text(json);
}

std::string instance_json(const InstanceFacts& facts) { return json_text(facts_json(facts)); }

}  // namespace slotsim::report
