#include "report/text/plan_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "report/text/text.hpp"
#include "results/knob_steps.hpp"

namespace slotsim::report {
namespace {

// In full, so that it can be typed into a scenario.
std::string knob_figure(const results::Knob& knob, std::int64_t value) {
  if (results::step_of(knob) == 1) {
    return with_commas(value);
  }
  return value % results::gibibyte == 0 ? with_commas(value / results::gibibyte) + " GiB"
                                        : with_commas(value / results::mebibyte) + " MiB";
}

std::string plan_heading(const results::PlanResult& plan) {
  std::vector<std::string> targets;
  targets.reserve(plan.targets.size());
  for (const results::Target& target : plan.targets) {
    targets.push_back(fmt::format("{} at most {}", target_name(target), target_figure(target, target.at_most)));
  }
  return paragraph(fmt::format("{}: {} with {}, {}", plan.name,
                               plan.is_mix() ? "a cheap mix" : "the least " + plan.knobs.front().path,
                               fmt::join(targets, " and "),
                               plan.seeds > 1 ? fmt::format("with 95% confidence over {}", count_of(plan.seeds, "seed"))
                                              : "on one seed, so with no statement of confidence"));
}

std::string answers_table(const results::PlanResult& plan) {
  TextTable table;
  add_column(table, "policy", TextTable::Align::left, plan.policies,
             [](const results::PolicyPlan& row) { return row.label; });
  const auto add = [&](const std::string& heading, const std::function<std::string(const results::PolicyPlan&)>& cell) {
    add_column(table, heading, TextTable::Align::right, plan.policies,
               [&](const results::PolicyPlan& row) { return row.answer ? cell(row) : "-"; });
  };
  for (std::size_t knob = 0; knob < plan.knobs.size(); ++knob) {
    add(plan.is_mix() ? plan.knobs[knob].group : "needed",
        [&](const results::PolicyPlan& row) { return knob_figure(plan.knobs[knob], row.answer->sizing[knob]); });
  }
  if (plan.cost_of(results::Sizing(plan.knobs.size()))) {
    add("cost", [&](const results::PolicyPlan& row) { return amount(*plan.cost_of(row.answer->sizing)); });
  }
  if (plan.is_mix()) {
    add("cheapest", [](const results::PolicyPlan& row) { return *row.proven_cheapest ? "proven" : "not proven"; });
  }
  for (std::size_t index = 0; index < plan.targets.size(); ++index) {
    const results::Target& target = plan.targets[index];
    add(target.measure + (target.job_class.empty() ? "" : " (" + target.job_class + ")"),
        [&](const results::PolicyPlan& row) {
          return target_figure(target, row.answer->readings[index].estimate.mean);
        });
    if (plan.seeds > 1) {
      add("95% bound", [&](const results::PolicyPlan& row) {
        const results::TargetReading& reading = row.answer->readings[index];
        return target_figure(target, reading.upper95.value_or(reading.estimate.mean));
      });
    }
  }
  return table.text();
}

// An amount can lie between two steps, and nothing is proven there.
std::string offline_clause(const results::PlanResult& plan, bool stands_alone) {
  const results::Knob& knob = plan.knobs.front();
  const bool is_whole = results::varied_resource(knob).empty();
  const std::int64_t value = *plan.needed_at_least - (is_whole ? 0 : results::step_of(knob));
  const std::string size = stands_alone ? sizing_text(plan.knobs, {value}) : knob_figure(knob, value);
  return fmt::format("{} scheduler can do with {}", stands_alone ? "No" : "and no",
                     is_whole ? "fewer than " + size : size + " or less");
}

std::string answer_sentence(const results::PlanResult& plan) {
  std::vector<std::string> parts;
  for (const results::PolicyPlan& policy : plan.policies) {
    if (!policy.answer) {
      continue;
    }
    const results::Sizing& sizing = policy.answer->sizing;
    const bool in_full = parts.empty() || plan.is_mix();
    parts.push_back(
        fmt::format("{} {}{}{}", policy.label, parts.empty() ? "needs " : "",
                    results::is_bottom_of_range(plan.knobs, sizing) ? "at most " : "",
                    in_full ? sizing_text(plan.knobs, sizing) : knob_figure(plan.knobs.front(), sizing.front())));
  }
  if (const std::int64_t most = plan.knobs.front().most; plan.needed_at_least > most) {
    parts.push_back("No scheduler can meet the target with up to " + sizing_text(plan.knobs, {most}));
  } else if (plan.needed_at_least > 0) {
    parts.push_back(offline_clause(plan, parts.empty()));
  }
  return parts.empty() ? "" : paragraph(fmt::format("{}.", fmt::join(parts, ", ")));
}

// Each text once, with the policies that have it.
std::vector<std::string> by_policy(const results::PlanResult& plan,
                                   const std::function<std::vector<std::string>(const results::PolicyPlan&)>& texts) {
  std::vector<std::pair<std::string, std::vector<std::string>>> lines;
  for (const results::PolicyPlan& policy : plan.policies) {
    for (const std::string& text : texts(policy)) {
      const auto known = std::ranges::find_if(lines, [&](const auto& line) { return line.first == text; });
      (known != lines.end() ? *known : lines.emplace_back(text, 0)).second.push_back(policy.label);
    }
  }
  std::vector<std::string> all;
  all.reserve(lines.size());
  for (const auto& [text, labels] : lines) {
    all.push_back(fmt::format("{}: {}.", fmt::join(labels, ", "), text));
  }
  return all;
}

}  // namespace

std::string plan_text(const results::PlanResult& plan) {
  std::string text = plan_heading(plan) + "\n" + answers_table(plan) + "\n" + answer_sentence(plan);
  if (plan.needed_at_least > 0) {
    text += "That limit is proven for the mean over these seeds, even with every job known in advance.\n";
  } else if (!plan.is_mix() && !plan.offline_note.empty()) {
    text += paragraph(fmt::format("There is no offline limit: {}.", plan.offline_note));
  }
  const auto notes_of = [](const results::PolicyPlan& policy) {
    std::vector<std::string> notes = policy.notes;
    if (!policy.knows.empty()) {
      notes.push_back(fmt::format("told in advance: {}", fmt::join(policy.knows, ", ")));
    }
    return notes;
  };
  for (const std::string& note : by_policy(plan, notes_of)) {
    text += paragraph(note);
  }
  return text;
}

std::vector<std::string> unreachable_lines(const results::PlanResult& plan) {
  return by_policy(plan, [](const results::PolicyPlan& policy) {
    return std::vector<std::string>(policy.answer ? 0 : 1, "the target cannot be met: " + policy.reason);
  });
}

std::string sizing_text(const std::vector<results::Knob>& knobs, const results::Sizing& sizing) {
  if (knobs.size() == 1) {
    if (const std::string resource = results::varied_resource(knobs.front()); !resource.empty()) {
      return fmt::format("{}{} {} a host", knob_figure(knobs.front(), sizing.front()),
                         results::step_of(knobs.front()) > 1 ? " of" : "", resource);
    }
    return knobs.front().is_count ? count_of(sizing.front(), "host") : count_of(sizing.front(), "slot") + " a host";
  }
  std::vector<std::string> parts;
  parts.reserve(knobs.size());
  for (std::size_t knob = 0; knob < knobs.size(); ++knob) {
    parts.push_back(with_commas(sizing[knob]) + " " + knobs[knob].group);
  }
  return fmt::to_string(fmt::join(parts, " + "));
}

std::string target_name(const results::Target& target) {
  return target.job_class.empty() ? target.measure : fmt::format("{} of class '{}'", target.measure, target.job_class);
}

std::string target_figure(const results::Target& target, double figure) {
  return target.is_wait() ? time_span(figure) : fmt::format("{:.3g}%", 100 * figure);
}

}  // namespace slotsim::report
