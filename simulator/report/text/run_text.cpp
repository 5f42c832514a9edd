#include "report/text/run_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <map>
#include <tuple>

#include "report/text/instance_text.hpp"
#include "report/text/text.hpp"
#include "report/text/waiting_text.hpp"
#include "results/host_groups.hpp"
#include "results/run_table.hpp"

namespace slotsim::report {
namespace {

using Side = TextTable::Align;
using Row = const results::PolicyResult&;

std::string ratio_cell(Row policy) {
  const std::string least = ratio_text(*policy.ratio());
  const double lower = policy.optimum->lower;
  return policy.optimum->exact ? least : least + "-" + ratio_text(lower > 0 ? policy.usage.total.value / lower : 1);
}

// A bound is shown as one, and a missing guarantee with its reason.
std::string run_cell(const results::Measure& measure, Row policy, results::Figure figure) {
  if (!figure) {
    return measure.name == "guarantee" ? "none: " + policy.account.guarantee_note : "";
  }
  if (measure.name == "ratio") {
    return ratio_cell(policy);
  }
  if (measure.name == "least_mean_wait.lower") {
    return time_range(*figure, policy.least_mean_wait->upper);
  }
  return (measure.name == "optimum_upper" && !policy.optimum->exact ? "<= " : "") + figure_text(measure.unit, *figure);
}

// The waits that the policies are held against, as rows below theirs.
std::vector<std::pair<std::string, results::Figures>> reference_rows(const results::RunResult& result) {
  std::vector<std::pair<std::string, results::Figures>> rows;
  Row first = result.policies.front();
  if (const auto& least = first.least_mean_wait;
      least && first.usage.total.mean_wait > 0 &&
      std::ranges::all_of(result.policies, [&](Row row) { return row.least_mean_wait == least; })) {
    const results::Measures& offline = least->usage.total;
    rows.push_back(
        {"(offline)",
         {{"mean_wait", least->upper}, {"p95_wait", offline.p95_wait}, {"max_wait", offline.figures.at("max_wait")}}});
  }
  if (first.versus_recorded) {
    const results::WaitFigures& waits = first.recorded->waits;
    rows.push_back({"(recorded)", {{"mean_wait", waits.mean}, {"p95_wait", waits.p95}, {"max_wait", waits.longest}}});
  }
  return rows;
}

std::string policy_table(const results::RunResult& result, const results::MeasureList& columns,
                         const std::vector<results::Figures>& figures) {
  const auto references = reference_rows(result);
  std::vector<std::string> labels(figures.size() + references.size());
  for (std::size_t row = 0; row < labels.size(); ++row) {
    labels[row] = row < figures.size() ? result.policies[row].label : references[row - figures.size()].first;
  }
  TextTable table;
  table.add_column("policy", Side::left, labels);
  for (const results::Measure& measure : columns) {
    std::vector<std::string> cells(labels.size());
    for (std::size_t row = 0; row < cells.size(); ++row) {
      if (row < figures.size()) {
        cells[row] = run_cell(measure, result.policies[row], results::figure_in(figures[row], measure.name));
      } else if (const auto figure = results::figure_in(references[row - figures.size()].second, measure.name)) {
        cells[row] = figure_text(measure.unit, *figure);
      }
    }
    table.add_column(measure.column.heading, measure.name == "guarantee" ? Side::left : Side::right, std::move(cells));
  }
  return table.text();
}

// The labels of the policies with the highest score.
std::string leaders(const results::RunResult& result, const std::function<double(Row)>& score) {
  const double best = score(std::ranges::max(result.policies, {}, score));
  std::vector<std::string> labels;
  for (Row policy : result.policies) {
    if (score(policy) >= best - 1e-12 * std::abs(best)) {
      labels.push_back(policy.label);
    }
  }
  return labels.size() == result.policies.size() ? "all policies tie" : fmt::format("{}", fmt::join(labels, ", "));
}

std::string verdict(const results::RunResult& result) {
  if (result.policies.size() < 2) {
    return "";
  }
  if (result.instance.rules.waits_without_limit()) {
    return paragraph("Shortest mean wait: " + leaders(result, [](Row row) { return -row.usage.total.mean_wait; }) +
                     ".");
  }
  return paragraph("Best: " + leaders(result, [](Row row) { return row.ratio().value_or(row.usage.total.value); }) +
                   ".");
}

std::string optimum_line(const results::Optimum& optimum, const Instance& instance) {
  if (!optimum.exact) {
    return paragraph(
        fmt::format("Offline optimum: a value between {} (the best schedule found) and {} (a proven bound), so each "
                    "ratio is a range.",
                    amount(optimum.lower), amount(optimum.upper)));
  }
  // Only in a matching does the most valuable schedule also place the most jobs.
  const std::string placed = instance.is_b_matching() ? count_of(optimum.usage.total.placed, "job") + " placed, " : "";
  return fmt::format("Offline optimum (exact): {}value {}. Ratio is value over optimum.\n", placed,
                     amount(optimum.lower));
}

std::string worth_line(const Instance& instance) {
  const Rules& rules = instance.rules;
  if (!rules.objective_resource) {
    return "";
  }
  return paragraph(fmt::format("A job is worth its {}{}.", instance.resources[*rules.objective_resource].name,
                               rules.capacity == Capacity::horizon ? "" : ", times its duration in seconds"));
}

// Utilization is not what the optimum maximises, so it stands apart from the table, with the reason.
std::string offline_use_line(const results::Optimum& optimum, const Instance& instance) {
  const std::optional<ResourceId> resource = instance.rules.objective_resource;
  const double share = resource ? optimum.usage.resources[*resource].utilization : optimum.usage.total.utilization;
  std::vector<std::string> reasons;
  if (instance.rules.capacity == Capacity::concurrent) {
    reasons.emplace_back("counts only the time up to the last arrival");
  }
  if (std::ranges::any_of(instance.hosts, [](const Host& host) { return host.weight != 1; })) {
    reasons.emplace_back("ignores the hosts' weights");
  }
  if (instance.rules.capacity == Capacity::concurrent &&
      std::ranges::any_of(instance.hosts, [](const Host& host) { return host.speed != 1; })) {
    reasons.emplace_back("rises on slower hosts");
  }
  if (instance.rules.objective == Objective::jobs) {
    reasons.emplace_back("favours large jobs");
  }
  return paragraph(fmt::format("The offline schedule's useful utilization{} is {}.{}",
                               resource ? " of " + instance.resources[*resource].name : "", percent(share),
                               reasons.empty()
                                   ? ""
                                   : fmt::format(" That is no limit: the optimum is of value, and utilization {}.",
                                                 fmt::join(reasons, ", and "))));
}

std::string bottleneck_line(const results::Optimum& optimum, const Instance& instance) {
  if (optimum.bottleneck->empty() && optimum.usage.total.rejected == 0) {
    return "No bottleneck: every job can be placed.\n";
  }
  if (optimum.bottleneck->empty()) {
    return instance.is_b_matching() ? "No bottleneck: the jobs left out have no eligible host.\n" : "";
  }
  std::vector<std::string> parts;
  for (const results::ShownGroup& group : results::shown_groups(instance)) {
    const std::int64_t marked = group.count_among(*optimum.bottleneck);
    if (marked == std::ssize(group.hosts)) {
      parts.push_back(group.name);
    } else if (marked > 0) {
      parts.push_back(
          fmt::format("{} ({} of {} hosts)", group.name, with_commas(marked), with_commas(std::ssize(group.hosts))));
    }
  }
  if (!optimum.bottleneck_resource.empty()) {
    return paragraph(fmt::format("Bottleneck: {} on {}.", optimum.bottleneck_resource, fmt::join(parts, ", ")));
  }
  return paragraph(fmt::format("Bottleneck: {}. Only more slots there would place more jobs.", fmt::join(parts, ", ")));
}

// Of one resource: the objective's, or else devices, which cost the most, or else the most stranded.
std::string stranded_line(const results::RunResult& result, const Instance& instance) {
  std::tuple<bool, bool, double> most{};
  std::size_t chosen = 0;
  for (Row policy : result.policies) {
    const std::vector<const results::ResourceUse*> uses = policy.usage.resources_and_slots();
    for (std::size_t id = 0; id < uses.size(); ++id) {
      const std::tuple claim(instance.rules.objective_resource == id,
                             id < instance.resources.size() && instance.resources[id].has_devices(),
                             uses[id]->stranded);
      if (uses[id]->stranded > 0 && claim > most) {
        most = claim;
        chosen = id;
      }
    }
  }
  if (std::get<double>(most) == 0) {
    return "";
  }
  std::map<std::string, double> blame;
  std::vector<std::string> shares;
  for (Row policy : result.policies) {
    const results::ResourceUse& use = *policy.usage.resources_and_slots()[chosen];
    shares.push_back(policy.label + " " + percent(use.stranded));
    for (const auto& [cause, share] : use.stranded_by) {
      blame[cause] += share;
    }
  }
  return paragraph(fmt::format(
      "Stranded {} (idle but unusable, {}because of {}): {}.",
      result.policies.front().usage.resources_and_slots()[chosen]->name, blame.size() > 1 ? "mostly " : "",
      std::ranges::max_element(blame, {}, &decltype(blame)::value_type::second)->first, fmt::join(shares, ", ")));
}

// A remark that several policies share is made once.
std::string policy_remarks(const results::RunResult& result) {
  std::vector<std::pair<std::string, std::vector<std::string>>> remarks;
  const auto add = [&](const std::string& remark, const std::string& label) {
    const auto same = std::ranges::find(remarks, remark, &decltype(remarks)::value_type::first);
    (same == remarks.end() ? remarks.emplace_back(remark, 0) : *same).second.push_back(label);
  };
  for (Row policy : result.policies) {
    if (policy.account.guarantee && !policy.account.guarantee_source.empty()) {
      add("guarantee from " + policy.account.guarantee_source, policy.label);
    }
    if (!policy.account.knows.empty()) {
      add(fmt::format("told in advance: {}", fmt::join(policy.account.knows, ", ")), policy.label);
    }
    if (!policy.least_mean_wait_note.empty()) {
      add(policy.least_mean_wait_note, policy.label);
    }
    for (const std::string& note : policy.account.notes) {
      add(note, policy.label);
    }
  }
  std::string text;
  for (const auto& [remark, labels] : remarks) {
    text += paragraph(fmt::format("{}: {}{}", fmt::join(labels, ", "), remark, remark.ends_with('.') ? "" : "."));
  }
  return text;
}

}  // namespace

std::string run_text(const results::RunResult& result, const Instance& instance) {
  const Rules& rules = instance.rules;
  const results::MeasureList measures = results::measures_of_run(result.instance);
  std::vector<results::Figures> figures;
  figures.reserve(result.policies.size());
  for (Row policy : result.policies) {
    figures.push_back(figures_of(measures, policy, result.instance));
  }
  const results::RunTraits traits = results::traits_of(rules.capacity == Capacity::horizon, rules.queue.has_value(),
                                                       static_cast<double>(result.instance.slots), figures);
  std::string text = headline(result.instance) + "\n" +
                     policy_table(result, run_columns(measures, traits, figures, rules.objective_resource), figures) +
                     "\n" + verdict(result) + worth_line(instance);
  const std::shared_ptr<const results::Optimum>& optimum = result.policies.front().optimum;
  if (!optimum) {
    const std::string least_wait = least_wait_text(result);
    text += least_wait.empty() ? paragraph("No optimum: " + result.optimum_note + ".") : least_wait;
  } else if (std::ranges::all_of(result.policies, [&](Row row) { return row.optimum->lower == optimum->lower; })) {
    text += optimum_line(*optimum, instance);
    text += traits.utilization_is_value ? "" : offline_use_line(*optimum, instance);
    text += optimum->bottleneck ? bottleneck_line(*optimum, instance) : "";
  }
  text += record_text(result) + stranded_line(result, instance);
  if (!traits.horizon &&
      std::ranges::none_of(result.policies, [](Row row) { return row.account.guarantee.has_value(); })) {
    text += "No policy has a guarantee when slots return.\n";
  }
  for (const std::string& note : result.instance.notes) {
    text += paragraph(note);
  }
  return text + policy_remarks(result);
}

}  // namespace slotsim::report
