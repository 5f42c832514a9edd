#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <span>

#include "report/html/measure_data.hpp"
#include "report/html/page_data.hpp"
#include "report/text/text.hpp"
#include "report/text/waiting_text.hpp"
#include "results/run_table.hpp"

namespace slotsim::report::html {
namespace {

constexpr std::string_view run_shape = R"({
  "name": "text", "version": "text", "seed": "number", "capacity": "text", "objective": "text", "when_full": "text",
  "warm_up": "number", "warnings": ["text"], "notes": ["text"], "objective_resource?": "text", "b_matching?": "flag",
  "recorded?": {"jobs": "number", "mean_wait": "number", "p95_wait": "number", "max_wait": "number",
    "idle_wait_share?": "number", "note?": "text",
    "waits_by_size": [{"least_slots": "number", "most_slots": "number", "jobs": "number", "mean_wait": "number",
      "p95_wait": "number", "max_wait": "number"}]},
  "instance": {"hosts": "number", "slots": "number", "jobs": "number", "k": "number", "d": "number",
    "offered_load?": "number", "outages": "number", "resources?": {"*": {"capacity": "number"}},
    "left_out": [{"reason": "text", "rows": "number", "first_lines": ["number"], "by_request": "flag"}]},
  "policies": [{
    "label": "text", "placed": "number", "rejected": "number", "value": "number", "utilization": "number",
    "mean_wait": "number", "optimum_note?": "text", "guarantee_note?": "text", "guarantee_source?": "text",
    "optimum?": {"lower": "number", "upper": "number", "exact": "flag", "utilization": "number", "placed": "number",
      "bottleneck_resource?": "text"},
    "least_mean_wait?": {"lower": "number", "upper": "number"}, "least_mean_wait_note?": "text",
    "versus_recorded?": {"jobs": "number", "only_recorded": "number", "only_simulated": "number"},
    "knows": ["text"], "notes": ["text"], "stranded_by?": {"*": {"*": "number"}},
    "queue?": {"order": "text", "priority": "text", "backfill": "text", "estimates": "text", "max_wait?": "number",
      "oldest_first_after?": "number", "per_partition": "flag",
      "slurm?": {"backfill": "flag", "sched_interval": "number", "batch_sched_delay": "number",
        "default_queue_depth": "number", "partition_job_depth": "number", "bf_interval": "number",
        "bf_window": "number", "bf_resolution": "number", "bf_max_job_test": "number", "bf_max_job_part": "number",
        "bf_max_job_user": "number", "bf_max_job_start": "number", "tiers": {"*": "number"}},
      "multifactor?": {"weights": {"*": "number"}, "partitions": {"*": "number"}, "max_age": "number",
        "half_life": "number", "calc_period": "number", "favor_small": "flag", "shares?": "text",
        "initial_usage": "flag"},
      "limits": [{"per": "text", "running_jobs?": "number", "slots?": "number", "resources": {"*": "number"}}]},
    "waits_by_user?": [{"user?": "text", "users": "number", "jobs": "number", "mean_wait": "number",
      "p95_wait": "number", "max_wait": "number"}],
    "waits_by_size?": [{"least_slots": "number", "most_slots": "number", "jobs": "number", "mean_wait": "number",
      "p95_wait": "number", "max_wait": "number"}],
    "classes": [{"name": "text", "jobs": "number", "rejected": "number", "failed": "number",
      "rejection_rate": "number", "mean_wait": "number", "p95_wait": "number", "max_wait?": "number"}]}],
  "groups": [{"name": "text", "hosts": "number", "slots": "number", "bottleneck_hosts?": "number",
    "utilization": {"*": "number"}, "optimum_utilization?": "number"}]})";

using Rows = std::vector<std::size_t>;

// A table with a `policy` column, and each policy's rows in it.
class PolicyRows {
 public:
  explicit PolicyRows(results::StoredTable table) : table_(std::move(table)) {
    const std::size_t policy = table_.column("policy");
    Rows* rows = nullptr;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (row == 0 || table_.text(row, policy) != table_.text(row - 1, policy)) {
        rows = &rows_[as_in_summary(table_.text(row, policy))];
      }
      rows->push_back(row);
    }
  }

  [[nodiscard]] const results::StoredTable& table() const { return table_; }

  [[nodiscard]] const Rows& of(const Json& policy) const {
    const auto found = rows_.find(as_in_summary(policy["label"].get<std::string>()));
    if (found == rows_.end()) {
      throw table_.broken(0, fmt::format("it has no rows for {}", policy["label"].dump()));
    }
    return found->second;
  }

 private:
  // Bytes that are not UTF-8 are replaced in JSON and kept in CSV.
  static std::string as_in_summary(std::string_view label) { return json_text(label); }

  results::StoredTable table_;
  std::map<std::string, Rows> rows_;
};

constexpr std::array timeline_columns{"time", "offered", "utilization", "optimum_utilization"};
constexpr std::array queue_columns{"time",          "queue_length",         "jobs",
                                   "mean_wait",     "offline_queue_length", "recorded_queue_length",
                                   "recorded_jobs", "recorded_mean_wait"};

Json timeline_of(const results::StoredTable& table, const Rows& rows, std::span<const char* const> columns) {
  Json timeline;
  for (const char* name : columns) {
    const std::size_t column = table.column(name);
    Json& figures = timeline[name] = Json::array();
    for (const std::size_t row : rows) {
      figures.push_back(json_number(table.number(row, column)));
    }
  }
  return timeline;
}

// Each run of hosts has a row for each of the same rising times.
Json heat_map_of(const results::StoredTable& table, const Rows& rows) {
  const std::size_t hosts = table.column("hosts");
  const std::size_t time = table.column("time");
  const std::size_t utilization = table.column("utilization");
  Json names = Json::array();
  Json times = Json::array();
  Json thousandths = Json::array();
  for (const std::size_t row : rows) {
    if (row == rows.front() || table.text(row, hosts) != table.text(row - 1, hosts)) {
      names.push_back(table.text(row, hosts));
      thousandths.push_back(Json::array());
    }
    if (names.size() == 1) {
      times.push_back(json_number(table.number(row, time)));
    }
    thousandths.back().push_back(json_number(std::round(1000 * table.number(row, utilization).value_or(0))));
  }
  return {{"hosts", std::move(names)}, {"time", std::move(times)}, {"thousandths", std::move(thousandths)}};
}

// For each of `names`, what was in use and stranded at the timeline's points, and what is to blame.
Json resource_uses_of(const results::StoredTable& table, const Rows& rows, const Json& policy, const Json& names) {
  const std::size_t resource = table.column("resource");
  Json uses = Json::array();
  for (const Json& name : names) {
    Json use{{"causes", Json::array()}, {"utilization", Json::array()}, {"stranded", Json::array()}};
    for (const Json causes = policy["stranded_by"].value(name.get<std::string>(), Json());
         const auto& cause : causes.items()) {
      use["causes"].push_back({{"name", cause.key()}, {"share", cause.value()}});
    }
    for (const char* series : {"utilization", "stranded"}) {
      const std::size_t column = table.column(series);
      for (const std::size_t row : rows) {
        if (table.text(row, resource) == name.get_ref<const std::string&>()) {
          use[series].push_back(json_number(std::round(1e4 * table.number(row, column).value_or(0)) / 1e4));
        }
      }
    }
    uses.push_back(std::move(use));
  }
  return uses;
}

// The busiest users, who are the same under every policy, and the one whom this policy serves worst.
void thin_users(Json& policy, Thinning& thinning) {
  Json& users = policy["waits_by_user"];
  const auto mean_wait = [](const Json& row) { return row["user"].is_null() ? -1 : row["mean_wait"].get<double>(); };
  const auto worst = std::max_element(users.begin(), users.end(),
                                      [&](const Json& a, const Json& b) { return mean_wait(a) < mean_wait(b); });
  Json worst_user = worst == users.end() ? Json() : *worst;
  if (const std::size_t most = thinning.limit(12, 3); users.size() > most) {
    users.erase(users.begin() + static_cast<std::ptrdiff_t>(most), users.end());
    thinning.note(fmt::format("Only the {} users with the most jobs are drawn; summary.json has more.", most));
  }
  policy["worst_user"] = std::move(worst_user);
}

// Where every job runs in the end, only the waiting tells policies apart.
bool is_judged_by_wait(const Json& summary) {
  const Json& policies = summary["policies"];
  const auto rejects_alike = [&](const Json& policy) { return policy["rejected"] == policies[0]["rejected"]; };
  return !policies[0]["makespan_at_least"].is_null() ||
         (summary["when_full"] == "queue" && policies[0]["optimum"].is_null() &&
          std::all_of(policies.begin(), policies.end(), rejects_alike));
}

std::vector<double> policy_scores(const Json& policies, bool by_wait) {
  std::vector<double> scores;
  for (const Json& policy : policies) {
    const Json& worth = policy["ratio"].is_null() ? policy["value"] : policy["ratio"];
    scores.push_back(by_wait ? -policy["mean_wait"].get<double>() : worth.get<double>());
  }
  return scores;
}

// Jobs lost count first, then time waited, then size.
std::vector<double> class_troubles(const Json& policies) {
  std::vector<double> troubles(policies[0]["classes"].size());
  for (const Json& policy : policies) {
    for (std::size_t id = 0; id < troubles.size(); ++id) {
      const auto figure = [&](const char* key) { return policy["classes"][id][key].get<double>(); };
      const double waited = figure("jobs") * figure("mean_wait");
      troubles[id] += figure("rejected") + figure("failed") + 1e-3 * std::log1p(std::abs(waited)) +
                      1e-9 * std::log1p(std::abs(figure("jobs")));
    }
  }
  return troubles;
}

std::vector<std::string> resource_names(const Json& summary) {
  std::vector<std::string> names;
  for (const auto& resource : summary["instance"]["resources"].items()) {
    names.push_back(resource.key());
  }
  return names;
}

// Gives the run the columns of its table, and each policy its figures in them.
void add_table(Json& summary) {
  const std::vector<std::string> resources = resource_names(summary);
  const results::MeasureList measures = results::measures_for(resources);
  std::vector<results::Figures> figures;
  for (const Json& policy : summary["policies"]) {
    figures.push_back(stored_figures(measures, policy));
  }
  const results::RunTraits traits =
      results::traits_of(summary["capacity"] == "horizon", summary["when_full"] == "queue",
                         summary["instance"]["slots"].get<double>(), figures);
  std::optional<ResourceId> objective;
  for (ResourceId id = 0; id < resources.size(); ++id) {
    objective = summary["objective_resource"] == resources[id] ? id : objective;
  }
  const results::MeasureList columns = run_columns(measures, traits, figures, objective);
  for (std::size_t row = 0; row < figures.size(); ++row) {
    Json& cells = summary["policies"][row]["cells"] = Json::array();
    for (const results::Measure& measure : columns) {
      cells.push_back(json_number(results::figure_in(figures[row], measure.name)));
    }
  }
  summary["columns"] = measures_json(columns);
  summary["utilization_is_value"] = traits.utilization_is_value;
  // Only in a matching is the offline curve the most that the jobs so far could fill. Version 0.1.0 found a bottleneck
  // for matchings alone.
  const Json& groups = summary["groups"];
  const bool is_matching = summary["b_matching"].is_null() ? !groups.empty() && !groups[0]["bottleneck_hosts"].is_null()
                                                           : summary["b_matching"].get<bool>();
  summary["curve_is_bound"] = is_matching && traits.has_optimum && !traits.failures;
}

// Those that resources.csv has, the objective's first.
Json drawn_resources(const Json& summary) {
  Json names = Json::array();
  for (const auto& resource : summary["policies"][0]["stranded_by"].items()) {
    names.insert(summary["objective_resource"] == resource.key() ? names.begin() : names.end(), resource.key());
  }
  return names;
}

struct StoredRun {
  Json summary{};
  Json policies{};
  std::optional<PolicyRows> timeline{};
  std::optional<PolicyRows> queue{};
  std::optional<PolicyRows> heat_map{};
  std::optional<PolicyRows> resource_uses{};

  Json operator()(Thinning& thinning) const {
    Json shown = summary;
    thinning.keep_first(shown["resources"], thinning.limit(16, 1), "resources");
    shown["policies"] = shown_policies(shown["resources"], thinning);
    thinning.keep_first(shown["warnings"], thinning.limit(50, 5), "warnings");
    thinning.keep_first(shown["notes"], thinning.limit(50, 5), "notes");
    thinning.keep_first(shown["instance"]["left_out"], thinning.limit(50, 5), "reasons for skipping rows");
    for (Json& group : shown["groups"]) {
      group.erase("utilization");
    }
    return shown;
  }

  Json shown_policies(const Json& resources, Thinning& thinning) const {
    const std::vector<double> scores = policy_scores(policies, summary["by_wait"].get<bool>());
    const Rows listed = highest(scores, thinning.limit(400, 8));
    const Rows detailed = highest(scores, thinning.limit(64, 4));
    const Rows classes = highest(class_troubles(policies), thinning.limit(30, 5));
    if (listed.size() < policies.size()) {
      thinning.note(fmt::format("Only the best {} of {} policies are here; summary.json has them all.", listed.size(),
                                amount(policies.size())));
    }
    if (detailed.size() < listed.size() && timeline) {
      thinning.note(
          fmt::format("Only the best {} policies are drawn over time; the CSV files have them all.", detailed.size()));
    }
    if (const std::size_t all = policies[0]["classes"].size(); classes.size() < all) {
      thinning.note(
          fmt::format("Of {} job classes, only the {} that lost the most jobs or waited longest are here; summary.json "
                      "has them all.",
                      amount(all), classes.size()));
    }
    Json shown = Json::array();
    for (const std::size_t index : listed) {
      const bool is_detailed = std::ranges::binary_search(detailed, index);
      Json policy = shown_policy(policies[index], classes, is_detailed);
      policy["uses"] = is_detailed && resource_uses && policy["stranded_by"].is_object()
                           ? resource_uses_of(resource_uses->table(), resource_uses->of(policy), policy, resources)
                           : Json();
      policy.erase("stranded_by");
      policy.erase("resources");
      thin_users(policy, thinning);
      shown.push_back(std::move(policy));
    }
    return shown;
  }

  [[nodiscard]] Json shown_policy(Json policy, const Rows& classes, bool detailed) const {
    policy["classes"] = entries_at(policy["classes"], classes);
    policy["timeline"] =
        detailed && timeline ? timeline_of(timeline->table(), timeline->of(policy), timeline_columns) : Json();
    policy["waiting"] = detailed && queue ? timeline_of(queue->table(), queue->of(policy), queue_columns) : Json();
    if (const Json least = policy["least_mean_wait"]; !least.is_null()) {
      policy["least_mean_wait"]["split"] =
          wait_split_sentence(policy["label"], policy["mean_wait"], least["lower"], least["upper"]);
    }
    policy["heat_map"] = detailed && heat_map ? heat_map_of(heat_map->table(), heat_map->of(policy)) : Json();
    Json& groups = policy["groups"] = Json::array();
    for (const Json& group : summary["groups"]) {
      groups.push_back(group["utilization"].value(policy["label"].get<std::string>(), Json()));
    }
    return policy;
  }
};

}  // namespace

PageData run_data(const StoredFiles& files) {
  Json shape = Json::parse(run_shape);
  add_measure_shapes(shape["policies"][0]);
  StoredRun run{files.summary(shape.dump())};
  const Json& policies = run.summary["policies"];
  const auto matches_first = [&](const Json& policy) {
    return policy["classes"].size() == policies[0]["classes"].size() &&
           policy["optimum"].is_null() == policies[0]["optimum"].is_null();
  };
  if (policies.empty() || !std::all_of(policies.begin(), policies.end(), matches_first)) {
    throw files.broken_summary("its policies are missing, or are not of one run");
  }
  // The versions that wrote no queue.csv had no `recorded` either, not even a null.
  const bool has_queue_file = run.summary["when_full"] == "queue" && files.has_field("recorded");
  const bool by_wait = is_judged_by_wait(run.summary);
  add_table(run.summary);
  Json resources = drawn_resources(run.summary);
  run.policies = std::move(run.summary["policies"]);
  run.summary["resources"] = std::move(resources);
  run.summary["by_wait"] = by_wait;
  run.summary["policy_count"] = run.policies.size();
  run.summary["seed"] = run.summary["seed"].dump();  // JavaScript's numbers hold only 53 bits
  if (run.summary["instance"]["jobs"] != 0) {
    run.timeline.emplace(files.table("timeline.csv"));
    if (has_queue_file) {
      run.queue.emplace(files.table("queue.csv"));
    }
    if (!run.summary["resources"].empty()) {
      run.resource_uses.emplace(files.table("resources.csv"));
    }
    if (run.summary["capacity"] == "concurrent" && run.summary["instance"]["hosts"] != 0) {
      run.heat_map.emplace(files.table("heatmap.csv"));
    }
  }
  return run;
}

}  // namespace slotsim::report::html
