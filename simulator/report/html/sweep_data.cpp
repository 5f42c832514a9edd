#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "report/html/measure_data.hpp"
#include "report/html/page_data.hpp"
#include "report/text/text.hpp"

namespace slotsim::report::html {
namespace {

constexpr std::string_view sweep_shape = R"({
  "name": "text", "version": "text", "seed": "number", "seeds": "number", "runs": "number",
  "vary": [{"path": "text", "values": ["any"]}],
  "failed_runs": "number", "failures": [{"values": {"*": "any"}, "seed": "number", "error": "text"}],
  "notes": ["text"], "resources?": ["text"]})";

constexpr std::string_view setting_shape = R"({
  "ranked_by": "text", "baseline?": "text",
  "policies": [{
    "label": "text", "seeds": "number", "rank?": "number", "lead?": {"mean": "number", "ci95?": "number"},
    "measures": {"*": {"mean": "number", "ci95?": "number"}},
    "differences": {"*": {"mean": "number", "ci95?": "number"}},
    "guarantee_note?": "text", "guarantee_source?": "text", "knows": ["text"], "notes": ["text"]}]})";

// Those that policies are compared by, and those that the page's remarks rest on.
results::MeasureList shown_measures(Json resources, Thinning& thinning) {
  resources = resources.is_null() ? Json::array() : resources;
  thinning.keep_first(resources, thinning.limit(64, 1), "resources");
  results::MeasureList measures = results::measures_for(resources.get<std::vector<std::string>>());
  std::erase_if(measures, [](const results::Measure& measure) {
    const bool is_shown_with_run = measure.column.position > 0 && measure.scope == results::Scope::policy;
    return measure.better == 0 && !is_shown_with_run && measure.name != "optimum_exact" &&
           measure.name != "instance_skipped" && measure.name != "least_mean_wait.upper" &&
           measure.name != "recorded.mean_wait";
  });
  return measures;
}

using Positions = std::vector<std::size_t>;

// For each axis the values that stay, evenly spaced from the first to the last, so that the grid stays whole.
std::vector<Positions> kept_values(const Json& axes, std::size_t most_settings) {
  Positions counts;
  std::size_t settings = 1;
  for (const Json& axis : axes) {
    settings *= counts.emplace_back(axis["values"].size());
  }
  while (settings > most_settings) {
    std::size_t& longest = *std::ranges::max_element(counts);
    settings = settings / longest * (longest - 1);
    --longest;
  }
  std::vector<Positions> kept(counts.size());
  for (std::size_t axis = 0; axis < counts.size(); ++axis) {
    for (std::size_t step = 0; step < counts[axis]; ++step) {
      kept[axis].push_back(step * (axes[axis]["values"].size() - 1) / std::max<std::size_t>(counts[axis] - 1, 1));
    }
  }
  return kept;
}

// As in summary.json, the last axis changes fastest.
Positions kept_settings(const Json& axes, const std::vector<Positions>& kept) {
  Positions settings{0};
  for (std::size_t axis = 0; axis < kept.size(); ++axis) {
    Positions longer;
    for (const std::size_t setting : settings) {
      for (const std::size_t value : kept[axis]) {
        longer.push_back(setting * axes[axis]["values"].size() + value);
      }
    }
    settings = std::move(longer);
  }
  return settings;
}

Json compact_estimate(const Json& estimate) {
  return estimate.is_null() ? estimate : Json::array({estimate["mean"], estimate["ci95"]});
}

Json compact_estimates(const results::MeasureList& measures, const Json& by_name) {
  Json list = Json::array();
  for (const results::Measure& measure : measures) {
    list.push_back(compact_estimate(by_name.value(measure.name, Json())));
  }
  return list;
}

void add_if_new(Json& list, const Json& item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) {
    list.push_back(item);
  }
}

// What is said of a policy in any setting, gathered once.
class PolicyAccounts {
 public:
  // Returns the policy's position.
  std::size_t add(const Json& policy) {
    const auto [entry, is_new] = positions_.try_emplace(policy["label"].get<std::string>(), all_.size());
    if (is_new) {
      all_.push_back({{"label", policy["label"]},
                      {"knows", Json::array()},
                      {"notes", Json::array()},
                      {"guarantee_sources", Json::array()}});
    }
    Json& account = all_[entry->second];
    for (const char* list : {"knows", "notes"}) {
      for (const Json& item : policy[list]) {
        add_if_new(account[list], item);
      }
    }
    if (!policy["guarantee_source"].is_null()) {
      add_if_new(account["guarantee_sources"], policy["guarantee_source"]);
    }
    if (account["guarantee_note"].is_null()) {
      account["guarantee_note"] = policy["guarantee_note"];
    }
    return entry->second;
  }

  Json finish(Thinning& thinning) && {
    for (Json& account : all_) {
      if (constexpr std::ptrdiff_t most = 4; std::ssize(account["notes"]) > most) {
        account["notes"].erase(account["notes"].begin() + most, account["notes"].end());
        thinning.note("Only each policy's first notes are here; summary.json has them for every setting.");
      }
    }
    return std::move(all_);
  }

 private:
  std::map<std::string, std::size_t> positions_;
  Json all_ = Json::array();
};

Json shown_setting(const results::MeasureList& measures, const Json& setting, std::size_t most_policies,
                   PolicyAccounts& accounts, Thinning& thinning) {
  std::vector<double> scores;
  for (const Json& policy : setting["policies"]) {
    scores.push_back(policy["rank"].is_null() ? -1e18 : -policy["rank"].get<double>());
  }
  if (scores.size() > most_policies) {
    thinning.note(fmt::format("Only each setting's best {} policies are here; summary.csv has all.", most_policies));
  }
  Json rows = Json::array();
  for (const std::size_t index : highest(scores, most_policies)) {
    const Json& policy = setting["policies"][index];
    rows.push_back({{"policy", accounts.add(policy)},
                    {"seeds", policy["seeds"]},
                    {"rank", policy["rank"]},
                    {"lead", compact_estimate(policy["lead"])},
                    {"means", compact_estimates(measures, policy["measures"])},
                    {"differences", compact_estimates(measures, policy["differences"])}});
  }
  return {{"ranked_by", setting["ranked_by"]}, {"baseline", setting["baseline"]}, {"rows", std::move(rows)}};
}

Json shown_sweep(const StoredFiles& files, Json sweep, Thinning& thinning) {
  const Json shape = Json::parse(setting_shape);
  const std::size_t most_rows = thinning.limit(2'000, 8);
  const std::size_t most_policies = thinning.limit(200, 4);
  const std::size_t policies = std::clamp<std::size_t>(files.setting(0, shape)["policies"].size(), 1, most_policies);
  const std::vector<Positions> kept = kept_values(sweep["vary"], most_rows / policies);
  const results::MeasureList measures = shown_measures(sweep["resources"], thinning);
  PolicyAccounts accounts;
  Json settings = Json::array();
  for (const std::size_t index : kept_settings(sweep["vary"], kept)) {
    settings.push_back(shown_setting(measures, files.setting(index, shape), most_policies, accounts, thinning));
  }
  if (settings.size() < files.settings()) {
    thinning.note(fmt::format("Only {} of {} settings are here, evenly spread over the grid; summary.csv has them all.",
                              amount(settings.size()), amount(files.settings())));
  }
  for (std::size_t axis = 0; axis < kept.size(); ++axis) {
    sweep["vary"][axis]["values"] = entries_at(sweep["vary"][axis]["values"], kept[axis]);
  }
  thinning.keep_first(sweep["notes"], thinning.limit(50, 5), "notes");
  thinning.keep_first(sweep["failures"], 5, "listed failures");
  sweep["measure_table"] = measures_json(measures);
  sweep["setting_count"] = files.settings();
  sweep["settings"] = std::move(settings);
  sweep["policies"] = std::move(accounts).finish(thinning);
  return sweep;
}

}  // namespace

PageData sweep_data(const StoredFiles& files) {
  Json sweep = files.summary(sweep_shape);
  double grid = 1;
  for (const Json& axis : sweep["vary"]) {
    grid *= static_cast<double>(axis["values"].size());
  }
  if (grid == 0 || grid != static_cast<double>(files.settings())) {
    throw files.broken_summary("its settings are not those that 'vary' gives");
  }
  sweep["seed"] = sweep["seed"].dump();  // JavaScript's numbers hold only 53 bits
  for (Json& failure : sweep["failures"]) {
    failure["seed"] = failure["seed"].dump();
  }
  return [&files, sweep](Thinning& thinning) { return shown_sweep(files, sweep, thinning); };
}

}  // namespace slotsim::report::html
