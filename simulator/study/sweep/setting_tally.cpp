#include "study/sweep/setting_tally.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace slotsim::study {
namespace {

// Equal sums taken in another order differ in their last bits, which is no difference between policies.
double paired_difference(double own, double other) {
  return std::abs(own - other) <= 1e-13 * std::abs(other) ? 0 : own - other;
}

void add_new(const std::vector<std::string>& texts, std::vector<std::string>& known) {
  constexpr std::size_t most = 10;
  for (const std::string& text : texts) {
    if (known.size() < most && std::ranges::find(known, text) == known.end()) {
      known.push_back(text);
    }
  }
}

void add_figures(const results::Figures& figures, results::ByMeasure<results::Sample>& samples) {
  for (const auto& [name, figure] : figures) {
    samples[name].add(figure);
  }
}

// Of the measures that every seed has. Runs stored by an earlier version lack the later ones.
results::ByMeasure<results::Estimate> estimates_of(const results::ByMeasure<results::Sample>& samples) {
  std::int64_t seeds = 0;
  for (const auto& [name, sample] : samples) {
    seeds = std::max(seeds, sample.size());
  }
  results::ByMeasure<results::Estimate> estimates;
  for (const auto& [name, sample] : samples) {
    if (sample.size() == seeds) {
      estimates.emplace(name, sample.estimate());
    }
  }
  return estimates;
}

}  // namespace

SettingTally::SettingTally(const results::SweepOutline& outline, const results::MeasureList& measures,
                           std::int64_t setting)
    : measures_(measures),
      summary_{.values = outline.values_of(setting),
               .measure = *find_measure(measures, outline.measure.empty() ? "value" : outline.measure),
               .baseline = outline.baseline},
      has_measure_(!outline.measure.empty()) {}

void SettingTally::choose_measure(const results::RunRecord& run) {
  const auto sound = std::ranges::find(run.policies, "", &results::PolicyRecord::error);
  if (!has_measure_ && sound != run.policies.end()) {
    const bool has_ratio = sound->measures.contains("ratio");
    summary_.measure = *find_measure(measures_, run.unlimited_waiting ? "mean_wait" : has_ratio ? "ratio" : "value");
    has_measure_ = true;
  }
}

void SettingTally::add(const results::RunRecord& run) {
  if (run.policies.empty()) {
    return;
  }
  choose_measure(run);
  while (policies_.size() < run.policies.size()) {
    summary_.policies.push_back({.label = run.policies[policies_.size()].label});
    policies_.emplace_back();
  }
  auto baseline = std::ranges::find(run.policies, summary_.baseline, &results::PolicyRecord::label);
  baseline = baseline == run.policies.end() ? run.policies.begin() : baseline;
  summary_.baseline = baseline->label;
  for (std::size_t index = 0; index < run.policies.size(); ++index) {
    policies_[index].ranked.push_back(results::figure_in(run.policies[index].measures, summary_.measure.name));
    if (run.policies[index].error.empty()) {
      add_policy(index, run.policies[index], *baseline);
    }
  }
}

void SettingTally::add_policy(std::size_t index, const results::PolicyRecord& policy,
                              const results::PolicyRecord& baseline) {
  results::PolicySummary& summary = summary_.policies[index];
  ++summary.seeds;
  add_new(policy.knows, summary.knows);
  add_new(policy.notes, summary.notes);
  summary.guarantee_note = summary.guarantee_note.empty() ? policy.guarantee_note : summary.guarantee_note;

  OfPolicy& tally = policies_[index];
  add_figures(policy.measures, tally.measures);
  if (!policy.guarantee_source.empty()) {
    add_new({policy.guarantee_source}, tally.guarantee_sources);
  }
  for (const results::Measure& measure : measures_) {
    const results::Figure own = measure.better != 0 ? results::figure_in(policy.measures, measure.name) : std::nullopt;
    if (const results::Figure other = own ? results::figure_in(baseline.measures, measure.name) : std::nullopt) {
      tally.differences[measure.name].add(paired_difference(*own, *other));
    }
  }
  for (const results::OfClass<double>& job_class : policy.classes) {
    const auto [entry, is_new] = tally.class_named.try_emplace(job_class.name, tally.classes.size());
    if (is_new) {
      tally.classes.emplace_back(job_class.name, Samples{});
    }
    add_figures(job_class.measures, tally.classes[entry->second].second);
  }
}

void SettingTally::add_ranks() {
  const int better = summary_.measure.better;
  const auto merit = [&](std::size_t index) {
    return better * policies_[index].measures.at(summary_.measure.name).mean();
  };
  std::vector<std::size_t> order;
  for (std::size_t index = 0; index < policies_.size(); ++index) {
    if (summary_.policies[index].measures.contains(summary_.measure.name)) {
      order.push_back(index);
    }
  }
  std::ranges::stable_sort(order, std::greater{}, merit);
  for (std::size_t place = 0; place < order.size(); ++place) {
    results::PolicySummary& policy = summary_.policies[order[place]];
    const bool is_tied = place > 0 && paired_difference(merit(order[place]), merit(order[place - 1])) == 0;
    policy.rank = is_tied ? summary_.policies[order[place - 1]].rank : place + 1;
    if (place + 1 == order.size()) {
      break;
    }
    const auto& own = policies_[order[place]].ranked;
    const auto& next = policies_[order[place + 1]].ranked;
    results::Sample lead;
    for (std::size_t seed = 0; seed < std::min(own.size(), next.size()); ++seed) {
      if (own[seed] && next[seed]) {
        lead.add(better * paired_difference(*own[seed], *next[seed]));
      }
    }
    policy.lead = lead.size() > 0 ? std::optional(lead.estimate()) : std::nullopt;
  }
}

results::SettingSummary SettingTally::finish() && {
  for (std::size_t index = 0; index < policies_.size(); ++index) {
    results::PolicySummary& policy = summary_.policies[index];
    policy.measures = estimates_of(policies_[index].measures);
    policy.differences = estimates_of(policies_[index].differences);
    policy.guarantee_source = fmt::to_string(fmt::join(policies_[index].guarantee_sources, "; "));
    for (const auto& [name, samples] : policies_[index].classes) {
      policy.classes.push_back({name, estimates_of(samples)});
    }
  }
  add_ranks();
  return std::move(summary_);
}

}  // namespace slotsim::study
