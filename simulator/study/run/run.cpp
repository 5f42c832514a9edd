#include "study/run/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "model/number_text.hpp"
#include "policies/queue/priorities.hpp"
#include "results/recorded/comparison.hpp"
#include "study/run/offline.hpp"
#include "study/run/record.hpp"
#include "study/run/wait_bounds.hpp"

namespace slotsim::study {
namespace {

// A queue that looks ahead does so with the true run time wherever a job has no estimate. Over many seeds their number
// varies, and is left out.
void note_known_run_times(const Instance& instance, const Queue& queue, const RunOptions& options,
                          policies::PolicyAccount& account) {
  const bool backfills = queue.order == QueueOrder::easy || queue.order == QueueOrder::conservative ||
                         (queue.order == QueueOrder::slurm && queue.slurm.backfill) ||
                         (queue.order == QueueOrder::skip_ahead && queue.backfill == BackfillOrder::shortest);
  const bool ranks = options.picker != nullptr || policies::priority_uses_estimates(queue);
  const std::vector<double>& estimates = instance.details.requested_times;
  const std::int64_t jobs = std::ssize(instance.jobs);
  const std::int64_t known =
      estimates.empty() || queue.estimates == Estimates::exact ? jobs : std::ranges::count(estimates, never);
  if ((!backfills && !ranks) || known == 0) {
    return;
  }
  const std::string some =
      options.detail == results::Detail::everything ? with_commas(known) + " of " + count_of(jobs, "job") : "jobs";
  const char* purpose = !ranks ? "backfilling" : backfills ? "the priority and backfilling" : "the priority";
  account.knows.push_back(
      fmt::format("run times{} (for {})", known == jobs ? "" : " of the " + some + " without an estimate", purpose));
}

// Equal sums taken in another order differ in their last bits, which must not show as a ratio above 1.
void reconcile(results::Optimum& optimum, double best_value) {
  if (best_value > optimum.upper * (1 + 1e-9)) {
    throw RunError(
        fmt::format("internal error: a policy's value {} is above the optimum's bound {}", best_value, optimum.upper));
  }
  optimum.lower = std::max(optimum.lower, best_value);
  optimum.upper = std::max(optimum.upper, optimum.lower);
}

class Run {
 public:
  Run(const scenario::Scenario& scenario, const setup::Problem& problem, const RunOptions& options)
      : scenario_(scenario), problem_(problem), options_(options), result_{.instance = problem.facts} {
    if (!options.optimum) {
      result_.optimum_note = "left out by --no-optimum";
    } else if (problem.instance.rules.waits_without_limit()) {
      result_.optimum_note =
          "with unlimited waiting every job that fits runs in the end, so compare the makespan with its proven least";
      wait_bounds_.emplace(problem.instance);
    }
  }

  results::RunResult result() && {
    const Instance& instance = problem_.instance;
    const bool shared_optimum = result_.optimum_note.empty() && !problem_.adversary;
    std::optional<results::Optimum> optimum;
    if (options_.cores > 1) {
      start_workers();  // with one core they would only take turns with the optimum, and copy its pages
    }
    if (shared_optimum && instance.is_b_matching()) {
      show_progress("optimum", 0);
      optimum = shown(exact_optimum(instance, options_.detail));
    }
    start_workers();
    recorded_ = options_.recorded ? record_of(scenario_, problem_, options_.detail) : nullptr;
    while (!running_.empty()) {
      take_next_outcome(shared_optimum && !optimum);
    }
    if (shared_optimum) {
      optimum = optimum ? std::move(optimum) : shown(bounds());
      reconcile(*optimum, best_value_);
      const auto shared = std::make_shared<const results::Optimum>(std::move(*optimum));
      for (results::PolicyResult& policy : result_.policies) {
        policy.optimum = shared;
      }
    }
    if (wait_bounds_) {
      bound_waits();
    }
    warn_if_far_from_record(result_, options_.detail);
    return std::move(result_);
  }

 private:
  void show_progress(const std::string& stage, double share) const {
    if (options_.progress) {
      options_.progress(stage, share);
    }
  }

  void start_workers() {
    for (; started_ < scenario_.policies.size() && std::ssize(running_) < options_.cores; ++started_) {
      running_.emplace_back(problem_, scenario_.policies[started_], options_.explain, options_.picker);
    }
  }

  void wait_for_next() const {
    const auto jobs = static_cast<double>(std::max<std::int64_t>(problem_.facts.jobs, 1));
    do {
      auto done = static_cast<double>(result_.policies.size());
      for (const PolicyRun& policy : running_) {
        done += static_cast<double>(policy.worker().progress()) / jobs;
      }
      show_progress("policies", done / static_cast<double>(scenario_.policies.size()));
    } while (support::Worker::first_ready({&running_.front().worker()}, std::chrono::milliseconds(100)) != 0);
  }

  void take_next_outcome(bool keep_best_schedule) {
    wait_for_next();
    const policies::PolicySpec& spec = scenario_.policies[result_.policies.size()];
    PolicyOutcome outcome = running_.front().finish();
    running_.pop_front();
    start_workers();

    const Instance& instance = outcome.own_instance ? *outcome.own_instance : problem_.instance;
    if (options_.on_outcome) {
      options_.on_outcome(spec, instance, outcome);
    }
    results::PolicyResult policy{.label = spec.label,
                                 .name = spec.name,
                                 .account = std::move(outcome.account),
                                 .usage = measure(instance, outcome.schedule, options_.detail),
                                 .decisions = std::move(outcome.decisions),
                                 .queue = spec.queue,
                                 .recorded = recorded_};
    if (recorded_ && recorded_->note.empty()) {
      policy.versus_recorded = results::compare_with_record(instance, outcome.schedule);
    }
    if (instance.rules.queue) {
      note_known_run_times(instance, spec.queue.value_or(*instance.rules.queue), options_, policy.account);
    }
    const double value = policy.usage.total.value;
    if (options_.optimum && outcome.own_instance) {
      results::Optimum optimum = exact_optimum(instance, options_.detail).optimum;
      reconcile(optimum, value);
      policy.optimum = std::make_shared<const results::Optimum>(std::move(optimum));
    }
    if (wait_bounds_) {
      policy.makespan_at_least = makespan_at_least(instance, outcome.schedule);
      wait_bounds_->add(std::move(outcome.schedule));
    } else if (result_.policies.empty() || value > best_value_) {
      best_value_ = value;
      best_schedule_ = keep_best_schedule ? std::move(outcome.schedule) : Schedule{};
    }
    result_.policies.push_back(std::move(policy));
  }

  [[nodiscard]] results::Optimum shown(OfflineResult offline) const {
    if (options_.on_offline_schedule) {
      options_.on_offline_schedule(offline.schedule);
    }
    return std::move(offline.optimum);
  }

  [[nodiscard]] OfflineResult bounds() const {
    return bounded_optimum(problem_.instance,
                           {.effort = scenario_.optimum_effort,
                            .threads = options_.cores,
                            .incumbent = &best_schedule_,
                            .progress = [this](double share) { show_progress("optimum", share); }},
                           options_.detail);
  }

  void bound_waits() {
    const std::optional<Schedule> best =
        std::move(*wait_bounds_)
            .attach(result_.policies,
                    {.effort = scenario_.optimum_effort,
                     .progress = [this](double share) { show_progress("least wait", share); }},
                    options_.detail);
    if (best && options_.on_offline_schedule) {
      options_.on_offline_schedule(*best);
    }
  }

  const scenario::Scenario& scenario_;
  const setup::Problem& problem_;
  const RunOptions& options_;
  results::RunResult result_;
  std::shared_ptr<const results::Recorded> recorded_;
  std::optional<WaitBounds> wait_bounds_;
  std::deque<PolicyRun> running_;
  std::size_t started_ = 0;
  double best_value_ = 0;
  Schedule best_schedule_;
};

}  // namespace

results::RunResult run(const scenario::Scenario& scenario, const setup::Problem& problem, const RunOptions& options) {
  return Run(scenario, problem, options).result();
}

}  // namespace slotsim::study
