#include "report/text/instance_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include <functional>
#include "report/text/rules_text.hpp"
#include "report/text/text.hpp"
#include "results/host_groups.hpp"

namespace slotsim::report {
namespace {

std::string mode_text(const InstanceFacts& facts) {
  const Rules& rules = facts.rules;
  const bool horizon = rules.capacity == Capacity::horizon;
  std::string text = horizon ? "horizon" : "concurrent";
  text += rules.multi_host ? ", multi-host" : "";
  if (horizon) {
    return text + fmt::format(", k = {}, d = {}", facts.k, facts.d);
  }
  if (rules.queue) {
    text += ", " + order_name(rules.queue->order) + " queue";
  }
  return rules.execution == Execution::activities ? text + ", activities" : text;
}

std::string title_line(const InstanceFacts& facts) {
  std::string capacity = count_of(facts.slots, "slot");
  for (const ResourceFacts& one : facts.resources) {
    capacity += (&one == &facts.resources.back() ? " and " : ", ") + resource_phrase(one.resource, one.capacity);
  }
  return fmt::format("{}: {} on {} with {} ({})\n", facts.name, count_of(facts.jobs, "job"),
                     count_of(facts.hosts, "host"), capacity, mode_text(facts));
}

// Empty if no load is known.
std::string load_text(const InstanceFacts& facts) {
  std::vector<std::string> loads;
  if (facts.offered_load) {
    loads.push_back(percent(*facts.offered_load) + (facts.resources.empty() ? " of capacity" : " of slots"));
  }
  for (const ResourceFacts& one : facts.resources) {
    if (one.offered_load) {
      loads.push_back(percent(*one.offered_load) + " of " + one.resource.name);
    }
  }
  return fmt::to_string(fmt::join(loads, ", "));
}

std::string fact_line(const std::string& name, const std::string& text) {
  return fmt::format("{:<15} {}\n", name, text);
}

template <typename Figure, typename Show>
std::string spread_of(const std::vector<Job>& jobs, Figure figure, Show show) {
  std::vector<double> figures;
  figures.reserve(jobs.size());
  for (const Job& job : jobs) {
    figures.push_back(figure(job));
  }
  const auto middle = figures.begin() + (std::ssize(figures) - 1) / 2;
  std::ranges::nth_element(figures, middle);
  const auto [least, most] = std::ranges::minmax(figures);
  return least == most ? show(least) : fmt::format("{} to {}, median {}", show(least), show(most), show(*middle));
}

std::string spanning_text(const Instance& instance) {
  std::int64_t several = 0;
  std::int64_t any = 0;
  std::int64_t exclusive = 0;
  std::int32_t most_nodes = 1;
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    const Shape shape = instance.shape(job);
    several += shape.nodes > 1 ? 1 : 0;
    any += shape.nodes == any_nodes ? 1 : 0;
    exclusive += shape.exclusive ? 1 : 0;
    most_nodes = std::max(most_nodes, shape.nodes);
  }
  std::vector<std::string> parts;
  for (const auto& [jobs, what] :
       {std::pair(several, fmt::format("on several nodes (up to {})", with_commas(most_nodes))),
        std::pair(any, std::string("on any number of nodes")), std::pair(exclusive, std::string("exclusive"))}) {
    if (jobs > 0) {
      parts.push_back(count_of(jobs, "job") + " " + what);
    }
  }
  return parts.empty() ? "every job asks for one node" : fmt::to_string(fmt::join(parts, ", "));
}

std::string job_lines(const InstanceFacts& facts, const Instance& instance) {
  const auto width = [&](const Job& job) { return static_cast<double>(instance.sets[job.eligible].size()); };
  std::string text =
      fact_line("span", time_span(facts.last_arrival - facts.first_arrival) + " from the first arrival to the last");
  text += fact_line("slots a job", spread_of(instance.jobs, std::mem_fn(&Job::slots), amount));
  for (ResourceId id = 0; id < instance.resources.size(); ++id) {
    const Resource& resource = instance.resources[id];
    const auto demand = [&](const Job& job) { return resource.number(instance.shapes[job.shape].demands[id]); };
    const auto show = [&](double number) { return resource_figure(resource, number); };
    text += fact_line(resource.name + " a job", spread_of(instance.jobs, demand, show));
  }
  if (facts.rules.multi_host) {
    text += fact_line("multi-host", spanning_text(instance));
  }
  text += fact_line("duration", spread_of(instance.jobs, std::mem_fn(&Job::duration), time_span));
  text += fact_line("eligible hosts", spread_of(instance.jobs, width, amount));
  return text + fact_line("work", amount(facts.slot_seconds) + " slot-seconds");
}

std::string groups_table(const Instance& instance) {
  using Align = TextTable::Align;
  using Group = const results::ShownGroup&;
  const std::vector<results::ShownGroup> groups = results::shown_groups(instance);
  TextTable table;
  add_column(table, "group", Align::left, groups, [](Group group) { return group.name; });
  add_column(table, "hosts", Align::right, groups, [](Group group) { return with_commas(std::ssize(group.hosts)); });
  add_column(table, "slots", Align::right, groups, [](Group group) { return with_commas(group.slots); });
  for (ResourceId id = 0; id < instance.resources.size(); ++id) {
    const Resource& resource = instance.resources[id];
    add_column(table, resource.name, Align::right, groups, [&](Group group) {
      double total = 0;
      for (const HostId host : group.hosts) {
        total += resource.number(instance.capacity(host)[id]);
      }
      return resource_figure(resource, total);
    });
  }
  return table.text();
}

}  // namespace

std::string headline(const InstanceFacts& facts) {
  std::string text = title_line(facts);
  if (const std::string load = load_text(facts);
      !load.empty() && (!facts.resources.empty() || facts.rules.multi_host)) {
    text += paragraph("Offered load: " + load + ".");
  }
  if (const auto rules = queue_phrases(facts.rules.queue.value_or(Queue{}), facts.resources); !rules.empty()) {
    text += paragraph(fmt::format("Queue: {}.", fmt::join(rules, "; ")));
  }
  return text;
}

std::vector<std::string> cautions(const InstanceFacts& facts) {
  std::vector<std::string> lines;
  for (const SkippedRows& rows : facts.skipped) {
    std::string line = fmt::format("note: {} {}: {}", count_of(rows.rows, "row"),
                                   rows.by_request ? "left out" : "skipped", rows.reason);
    if (!rows.first_lines.empty()) {
      line += fmt::format(" (line{} {}{})", rows.rows == 1 ? "" : "s", fmt::join(rows.first_lines, ", "),
                          rows.rows > std::ssize(rows.first_lines) ? ", ..." : "");
    }
    lines.push_back(std::move(line));
  }
  for (const std::string& warning : facts.warnings) {
    lines.push_back("warning: " + warning);
  }
  return lines;
}

std::string instance_text(const InstanceFacts& facts, const Instance& instance) {
  std::string text = title_line(facts) + "\n" + groups_table(instance) + "\n";
  if (!facts.trace_format.empty()) {
    text += fact_line("read as", facts.trace_format);
  }
  if (!instance.jobs.empty()) {
    text += job_lines(facts, instance);
  }
  if (const std::string load = load_text(facts); !load.empty()) {
    text += fact_line("offered load", load);
  }
  if (const std::optional<ResourceId> id = facts.rules.objective_resource) {
    text += fact_line("objective", "a job is worth its " + instance.resources[*id].name);
  }
  if (const std::optional<Queue>& queue = facts.rules.queue) {
    text += fact_line("queue", order_name(queue->order));
    for (const std::string& rule : queue_phrases(*queue, facts.resources)) {
      text += fact_line("", rule);
    }
  }
  for (const auto& [file, tree] : instance.shares) {
    const std::int64_t accounts = std::ranges::count(tree, "", &Association::user);
    text +=
        fact_line("shares", fmt::format("{} in {} with root, from {}", count_of(std::ssize(tree) - accounts, "user"),
                                        count_of(accounts, "account"), file));
  }
  if (const std::vector<double>& waits = instance.details.recorded_waits; !waits.empty()) {
    text += fact_line("recorded starts", count_of(std::ssize(waits) - std::ranges::count(waits, never), "job"));
  }
  if (facts.outages > 0) {
    text += fact_line("outages", with_commas(facts.outages));
  }
  text +=
      fmt::format("k = {}, d = {}: each host is offered at least k times its slots, and no job has more than d hosts\n",
                  facts.k, facts.d);
  for (const std::string& note : facts.notes) {
    text += paragraph(note);
  }
  return text;
}

}  // namespace slotsim::report
