#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include <functional>
#include <map>
#include "model/limit_ledger.hpp"
#include "model/number_text.hpp"
#include "model/suggestion.hpp"
#include "setup/steps.hpp"

namespace slotsim::setup {
namespace {

// What each job asks of each label, by way of its kind: its constraint in a trace, or its class.
struct RequiredLabels {
  std::map<std::string, std::vector<std::string>> values_by_kind{};
  std::function<std::size_t(JobId)> kind_of{};

  [[nodiscard]] NameColumn column(const std::vector<std::string>& values, std::size_t jobs) const {
    NameColumn names;
    std::unordered_map<std::string, std::uint32_t> id_of;
    names.ids.reserve(jobs);
    for (JobId job = 0; job < jobs; ++job) {
      const auto [entry, is_new] = id_of.try_emplace(values[kind_of(job)], names.names.size());
      if (is_new) {
        names.names.push_back(entry->first);
      }
      names.ids.push_back(entry->second);
    }
    return names;
  }
};

RequiredLabels labels_of_trace(const std::shared_ptr<const input::Trace>& trace, const std::vector<JobId>& rows) {
  RequiredLabels labels{
      .kind_of = [trace, &rows](JobId job) { return trace->jobs[rows.empty() ? job : rows[job]].eligible; }};
  for (std::size_t label = 0; label < trace->labels.size(); ++label) {
    for (const input::Constraint& constraint : trace->constraints) {
      labels.values_by_kind[trace->labels[label]].push_back(constraint.label_values[label]);
    }
  }
  return labels;
}

RequiredLabels labels_of_classes(const std::vector<workload::JobClass>& classes, const Instance& instance) {
  RequiredLabels labels{.kind_of = [&instance](JobId job) { return instance.jobs[job].job_class; }};
  for (std::size_t id = 0; id < classes.size(); ++id) {
    for (const workload::Requirement& requirement : classes[id].requirements) {
      std::vector<std::string>& values = labels.values_by_kind[requirement.label];
      values.resize(classes.size());
      for (const std::string& value : requirement.values) {
        values[id] += (values[id].empty() ? "" : "|") + value;
      }
    }
  }
  return labels;
}

// One queue's needs of the jobs.
struct QueueCheck {
  const RequiredLabels& labels;
  bool is_trace;
  Problem& problem;
  Instance& instance = problem.instance;

  [[noreturn]] void refuse_without(const Place& place, const std::string& rule, const std::string& column) const {
    throw InputError(
        place,
        fmt::format(
            "{} needs each job's {}, which {}", rule, column,
            is_trace ? fmt::format("this log does not give; name its column with 'columns: {{{}: NAME}}'", column)
            : column == "queue"
                ? "only a log gives"
                : fmt::format("these jobs do not have; give a class '{}'", column == "user" ? "users" : column)));
  }

  void check_limit(const Limit& limit) const {
    if (const auto values = labels.values_by_kind.find(limit.per); values != labels.values_by_kind.end()) {
      instance.details.required_labels[limit.per] = labels.column(values->second, instance.jobs.size());
    }
    const NameColumn* owners = owners_of(instance, limit.per);
    if (owners == nullptr || !owners->empty()) {
      return;
    }
    if (limit.per == "user" || limit.per == "account" || limit.per == "queue") {
      refuse_without(limit.place, "this limit", limit.per);
    }
    std::vector<std::string> known{"user", "account", "class", "queue"};
    for (const auto& [label, values] : labels.values_by_kind) {
      known.push_back(label);
    }
    throw InputError(limit.place,
                     fmt::format("a limit goes by user, account, class, queue or a label that jobs require, "
                                 "and no job requires '{}'{}",
                                 limit.per, did_you_mean(limit.per, known)));
  }

  void warn_of_jobs_over_a_limit(const Queue& queue) const {
    const LimitLedger ledger(instance, queue.limits);
    std::int64_t count = 0;
    JobId first = 0;
    for (JobId job = 0; job < instance.jobs.size() && !ledger.empty(); ++job) {
      if (!ledger.could_ever_admit(job) && count++ == 0) {
        first = job;
      }
    }
    if (count == 0) {
      return;
    }
    const std::string warning =
        fmt::format("{} that a limit can never admit will be rejected, the first being '{}', by {}",
                    count_of(count, "job"), instance.job_name(first), ledger.obstacle(first));
    if (std::ranges::count(problem.facts.warnings, warning) == 0) {
      problem.facts.warnings.push_back(warning);
    }
  }

  void operator()(const Queue& queue) const {
    if (queue.priority == "column" && instance.details.priorities.empty()) {
      refuse_without(queue.place, "'priority: column'", "priority");
    }
    if (queue.estimates == Estimates::learned && instance.details.users.empty()) {
      refuse_without(queue.place, "'estimates: learned'", "user");
    }
    std::ranges::for_each(queue.limits, [&](const Limit& limit) { check_limit(limit); });
    warn_of_jobs_over_a_limit(queue);
  }
};

}  // namespace

void set_up_queues(const scenario::Scenario& scenario, InputFiles& files, Problem& problem) {
  Instance& instance = problem.instance;
  if (!instance.rules.queue) {
    return;
  }
  const auto* trace = std::get_if<input::TraceOptions>(&scenario.jobs);
  const auto* generator = std::get_if<workload::Generator>(&scenario.jobs);
  const RequiredLabels labels = trace != nullptr       ? labels_of_trace(files.trace(*trace), problem.trace_rows)
                                : generator != nullptr ? labels_of_classes(generator->classes, instance)
                                                       : RequiredLabels{};
  for (const policies::PolicySpec& policy : scenario.policies) {
    if (!instance.jobs.empty()) {
      QueueCheck{labels, trace != nullptr, problem}(policy.queue.value_or(*instance.rules.queue));
    }
  }
}

}  // namespace slotsim::setup
