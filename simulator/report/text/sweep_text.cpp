#include "report/text/sweep_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <set>

#include "report/text/text.hpp"
#include "report/text/waiting_text.hpp"

namespace slotsim::report {
namespace {

struct Standing {
  const results::SettingSummary* setting;
  const results::PolicySummary* policy;
  bool opens_setting;
};

std::vector<Standing> standings_of(const results::SweepDigest& digest) {
  std::vector<Standing> rows;
  for (const results::SettingSummary& setting : digest.first_settings) {
    const auto first = std::ssize(rows);
    for (const results::PolicySummary& policy : setting.policies) {
      rows.push_back({&setting, &policy, false});
    }
    std::ranges::stable_sort(rows.begin() + first, rows.end(), {}, [](const Standing& row) {
      return row.policy->rank.value_or(std::numeric_limits<std::int64_t>::max());
    });
    if (first < std::ssize(rows)) {
      rows[first].opens_setting = true;
    }
  }
  return rows;
}

// Finer than in a run's table, since intervals and differences are small.
std::string measure_text(results::Unit unit, double figure) {
  const bool is_tiny = figure > 0 && figure < 0.00005;
  if (unit == results::Unit::share) {
    return is_tiny ? fmt::format("{:.1g}%", 100 * figure) : fmt::format("{:.2f}%", 100 * figure);
  }
  return unit == results::Unit::ratio && is_tiny ? fmt::format("{:.0e}", figure) : figure_text(unit, figure);
}

std::string estimate_text(const results::Measure& measure, const results::Estimate& estimate) {
  return measure_text(measure.unit, std::abs(estimate.mean)) +
         (estimate.ci95 ? " ± " + measure_text(measure.unit, *estimate.ci95) : "");
}

std::string mean_cell(const Standing& row) {
  const std::optional<results::Estimate> mean = figure_in(row.policy->measures, row.setting->measure.name);
  if (!mean) {
    return row.policy->seeds == 0 ? "failed" : "none";
  }
  return (mean->mean < 0 ? "-" : "") + estimate_text(row.setting->measure, *mean);
}

// A figure that stands beside the one that the policies are ranked by.
std::string companion_cell(const results::Measure& measure, const Standing& row) {
  const std::optional<results::Estimate> figure = figure_in(row.policy->measures, measure.name);
  if (figure && measure.name == "least_mean_wait.lower") {
    return time_range(figure->mean, figure_in(row.policy->measures, "least_mean_wait.upper").value_or(*figure).mean);
  }
  return figure ? figure_text(measure.unit, figure->mean) : "";
}

std::string difference_cell(const Standing& row) {
  const results::Measure& measure = row.setting->measure;
  const std::optional<results::Estimate> difference = figure_in(row.policy->differences, measure.name);
  if (row.policy->label == row.setting->baseline || !difference) {
    return row.policy->label == row.setting->baseline ? "baseline" : "";
  }
  const std::string word = verdict(*difference, measure.better);
  return word == "same"
             ? word
             : fmt::format("{}{} {}", difference->mean < 0 ? '-' : '+', estimate_text(measure, *difference), word);
}

std::string lead_cell(const Standing& row) {
  const std::string word = row.policy->lead ? verdict(*row.policy->lead, 1) : "";
  return word == "better" ? "clear" : word == "same" ? "none" : word == "worse" ? "within noise" : word;
}

std::string standings_table(const results::SweepOutline& outline, const std::vector<Standing>& rows) {
  TextTable table;
  const auto add = [&](const std::string& heading, TextTable::Align align,
                       const std::function<std::string(const Standing&)>& cell) {
    add_column(table, heading, align, rows, cell);
  };
  using enum TextTable::Align;
  for (std::size_t axis = 0; axis < outline.axes.size(); ++axis) {
    add(outline.axes[axis].path, left,
        [&](const Standing& row) { return row.opens_setting ? row.setting->values[axis] : ""; });
  }
  add("rank", right, [](const Standing& row) { return row.policy->rank ? std::to_string(*row.policy->rank) : ""; });
  add("policy", left, [](const Standing& row) { return row.policy->label; });
  const auto measure_name = [](const Standing& row) { return row.setting->measure.name; };
  const bool one_measure =
      std::ranges::all_of(rows, [&](const Standing& row) { return measure_name(row) == measure_name(rows[0]); });
  if (!one_measure) {
    add("measure", left, measure_name);
  }
  add(one_measure ? measure_name(rows[0]) : "mean", right, mean_cell);
  const results::MeasureList measures = results::measures_for();
  for (const char* name :
       {"guarantee", "paper_guarantee", "least_mean_wait.lower", "wait_ratio", "versus_recorded.mean_wait_ratio"}) {
    const auto has_it = [&](const Standing& row) {
      return measure_name(row) != name && row.policy->measures.contains(name);
    };
    if (std::ranges::any_of(rows, has_it)) {
      const results::Measure& measure = *find_measure(measures, name);
      add(measure.column.heading, right, [&](const Standing& row) { return companion_cell(measure, row); });
    }
  }
  if (std::ranges::any_of(rows, [](const Standing& row) { return !row.opens_setting; })) {
    add("against the baseline", left, difference_cell);
    add("lead over next", left, lead_cell);
  }
  return table.text();
}

// What a reader of the ranking alone would miss.
std::vector<std::string> ranking_notes(const std::vector<Standing>& rows) {
  std::map<std::string, std::set<std::string>> knows;
  std::map<std::string, std::set<std::string>> proven_by;
  bool bounded = false;
  bool hides_rejections = false;
  bool seeds_agree = true;
  for (const Standing& row : rows) {
    const auto estimate = [&](std::string_view name) {
      return figure_in(row.policy->measures, name).value_or(results::Estimate{});
    };
    const results::Measure& measure = row.setting->measure;
    bounded = bounded || (measure.name == "ratio" && row.policy->seeds > 0 && estimate("optimum_exact").mean < 1);
    seeds_agree = seeds_agree && estimate(measure.name).ci95 == 0.0;
    hides_rejections = hides_rejections || (measure.ignores_rejections && estimate("rejected").mean > 0);
    if (row.policy->measures.contains("guarantee") && !row.policy->guarantee_source.empty()) {
      proven_by[row.policy->guarantee_source].insert(row.policy->label);
    }
    for (const std::string& fact : row.policy->knows) {
      knows[row.policy->label].insert(fact);
    }
  }
  std::vector<std::string> notes;
  if (seeds_agree) {
    notes.emplace_back(
        "Every seed gave the same figures, so they may all be one instance; the intervals then say nothing about other "
        "jobs.");
  }
  if (bounded) {
    notes.emplace_back(
        "The ratio is taken against a proven upper bound on the optimum, so the true one may be higher.");
  }
  if (hides_rejections) {
    notes.emplace_back(
        "Some jobs were rejected, which this measure does not count against a policy; compare "
        "rejection_rate too.");
  }
  for (const auto& [source, labels] : proven_by) {
    notes.push_back(fmt::format("{}: guarantee from {}.", fmt::join(labels, ", "), source));
  }
  for (const auto& [label, facts] : knows) {
    notes.push_back(fmt::format("{} is told in advance: {}.", label, fmt::join(facts, ", ")));
  }
  return notes;
}

}  // namespace

std::string sweep_text(const results::SweepOutline& outline, const results::SweepDigest& digest) {
  std::string text = fmt::format("{}: {} x {}\n\n", outline.name, count_of(outline.settings(), "setting"),
                                 count_of(outline.seeds, "seed"));
  if (const std::vector<Standing> rows = standings_of(digest); !rows.empty()) {
    text += standings_table(outline, rows) + "\n";
    if (std::ssize(digest.first_settings) < outline.settings()) {
      text += fmt::format("These are the first {}; summary.csv has them all.\n",
                          count_of(std::ssize(digest.first_settings), "setting"));
    }
    text += outline.seeds > 1 ? "± is the 95% interval of a mean over the seeds. Differences are taken seed by seed.\n"
                              : "One seed cannot tell a difference from noise; raise 'seeds'.\n";
    for (const std::string& note : ranking_notes(rows)) {
      text += paragraph(note);
    }
  }
  for (const std::string& note : digest.notes) {
    text += paragraph(note);
  }
  return text;
}

std::string failures_text(const results::SweepOutline& outline, const results::SweepDigest& digest) {
  constexpr std::int64_t most_shown = 10;
  std::string text =
      fmt::format("{} of {} failed; the same sweep command tries them again:", with_commas(digest.failed),
                  count_of(outline.runs(), "run"));
  for (std::int64_t index = 0; index < std::min(std::ssize(digest.first_failures), most_shown); ++index) {
    const results::FailedRun& run = digest.first_failures[index];
    text += fmt::format("\n  {}: {}", outline.run_name(run.setting, run.seed), run.error);
  }
  return digest.failed > most_shown ? fmt::format("{}\n  and {} more", text, with_commas(digest.failed - most_shown))
                                    : text;
}

}  // namespace slotsim::report
