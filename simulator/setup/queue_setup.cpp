#include <fmt/core.h>

#include <algorithm>

#include "model/limit_ledger.hpp"
#include "model/number_text.hpp"
#include "model/suggestion.hpp"
#include "setup/required_labels.hpp"
#include "setup/slurm_setup.hpp"
#include "setup/steps.hpp"

namespace slotsim::setup {
namespace {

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
    labels.keep(limit.per, instance);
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

  void check_slurm_rules(const Queue& queue) const {
    labels.keep("partition", instance);
    check_partition_names(queue, problem);
    if (!queue.has_multifactor()) {
      return;
    }
    if (queue.multifactor.fair_share_weight > 0 && instance.details.users.empty() &&
        instance.details.accounts.empty()) {
      refuse_without(queue.place, "fair share", "user");
    }
    add_shares(queue, problem);
  }

  void operator()(const Queue& queue) const {
    if (queue.priority == "column" && instance.details.priorities.empty()) {
      refuse_without(queue.place, "'priority: column'", "priority");
    }
    if (queue.estimates == Estimates::learned && instance.details.users.empty()) {
      refuse_without(queue.place, "'estimates: learned'", "user");
    }
    if (queue.order == QueueOrder::slurm || queue.has_multifactor()) {
      check_slurm_rules(queue);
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
  const RequiredLabels labels = trace != nullptr       ? labels_of_trace(*files.trace(*trace), problem.trace_rows)
                                : generator != nullptr ? labels_of_classes(generator->classes, instance)
                                                       : RequiredLabels{};
  bool has_slurm_order = false;
  for (const policies::PolicySpec& policy : scenario.policies) {
    const Queue& queue = policy.queue ? *policy.queue : *instance.rules.queue;
    has_slurm_order = has_slurm_order || queue.order == QueueOrder::slurm;
    if (!instance.jobs.empty()) {
      QueueCheck{labels, trace != nullptr, problem}(queue);
    }
  }
  if (has_slurm_order && trace != nullptr) {
    instance.cancelled = cancelled_jobs(*trace, files, problem);
  }
}

}  // namespace slotsim::setup
