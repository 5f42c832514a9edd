#include "study/run/policy_run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/simulate.hpp"
#include "policies/options.hpp"
#include "policies/queue/priorities.hpp"
#include "policies/registry.hpp"
#include "study/run/decision_recorder.hpp"
#include "study/run/plan_follower.hpp"

namespace slotsim::study {
namespace {

// `transfer` runs the same code on both ends of a worker's channel, so that the two cannot drift apart.
struct Sender {
  support::Outbox& outbox;
  template <typename T>
  void operator()(const T& value) const {
    outbox.send(value);
  }
};

struct Receiver {
  support::Worker& worker;
  template <typename T>
  void operator()(T& value) const {
    worker.receive(value);
  }
};

template <typename End, typename T, typename Each>
void transfer_list(End end, std::vector<T>& list, Each each) {
  std::size_t size = list.size();
  end(size);
  list.resize(size);
  std::ranges::for_each(list, each);
}

template <typename End>
void transfer(End end, Schedule& schedule) {
  end(schedule.placements);
  end(schedule.lost_attempts);
  end(schedule.host_joules);
  end(schedule.allocations);
  end(schedule.parts);
  end(schedule.devices);
}

template <typename End>
void transfer(End end, policies::Setting& setting) {
  std::size_t kind = setting.index();
  end(kind);
  if (kind != setting.index()) {
    setting = kind == 1 ? policies::Setting(0.0) : policies::Setting(std::string());
  }
  std::visit(end, setting);
}

template <typename End>
void transfer(End end, PolicyOutcome& outcome) {
  transfer(end, outcome.schedule);
  policies::PolicyAccount& account = outcome.account;
  transfer_list(end, account.options, [&](auto& option) {
    end(option.first);
    transfer(end, option.second);
  });
  transfer_list(end, account.figures, [&](auto& figure) {
    end(figure.first);
    end(figure.second);
  });
  transfer_list(end, account.knows, end);
  transfer_list(end, account.notes, end);
  end(account.guarantee);
  end(account.guarantee_note);
  end(account.guarantee_source);
  end(account.paper_guarantee);
  transfer_list(end, outcome.decisions, [&](results::Decision& decision) {
    end(decision.time);
    end(decision.chosen);
    end(decision.candidates);
    end(decision.slots);
    end(decision.is_further_part);
    end(decision.obstacle);
    end(decision.expected_end);
  });
}

// From the policy's `history`, or else from the source of the jobs.
template <typename Mix>
Mix mix_for(const policies::PolicySpec& spec, const Instance& instance, const std::map<std::string, Mix>& histories,
            const std::function<Mix(const Instance&)>& of_source) {
  const policies::OptionText* file = policies::find_option(spec, "history");
  if (file != nullptr) {
    return histories.at(file->text);
  }
  if (policies::find_option(spec, "mix") != nullptr && histories.contains("")) {
    return histories.at("");
  }
  if (!of_source) {
    throw InputError(spec.place, fmt::format("'{}' needs the job mix, which this source of jobs does not have; give "
                                             "it an earlier trace: {{name: {}, history: earlier.csv}}",
                                             spec.label, spec.name));
  }
  return of_source(instance);
}

policies::PolicyInputs policy_inputs_of(const setup::Problem& problem) {
  const auto job_mix = [&problem](const policies::PolicySpec& spec) {
    return mix_for(spec, problem.instance, problem.history_mixes, problem.source_mix);
  };
  const auto demand_mix = [&problem](const policies::PolicySpec& spec) {
    return mix_for(spec, problem.instance, problem.history_demands, problem.source_demands);
  };
  return {problem.instance, problem.demand_stats, problem.facts.seed, job_mix, demand_mix, bool(problem.source_mix)};
}

// For a worker, whose memory is its own: this spares a copy of all the jobs for each policy.
void take_own_queue(const setup::Problem& problem, const policies::PolicySpec& spec) {
  if (spec.queue) {
    const_cast<Rules&>(problem.instance.rules).queue = spec.queue;
  }
}

PolicyOutcome simulate_policy(const setup::Problem& problem, const policies::PolicySpec& spec,
                              std::optional<JobId> explain, policies::JobPicker* picker,
                              std::atomic<std::int64_t>& progress) {
  take_own_queue(problem, spec);
  PolicyOutcome outcome;
  const policies::PolicyInputs inputs = policy_inputs_of(problem);
  const auto briefed = policies::make_policy(spec, inputs);
  engine::Hooks hooks{.at_end = [&](const Cluster& hosts) { outcome.account = briefed->account(hosts); },
                      .progress = &progress,
                      .picker = picker};
  std::optional<workload::Adversary> adversary = problem.adversary;
  if (adversary) {
    outcome.own_instance = problem.instance;
    hooks.more_jobs = [&](const Schedule& so_far) { return adversary->extend(*outcome.own_instance, so_far); };
  }
  hooks.resource_aware = dynamic_cast<ResourceAware*>(&briefed->policy());
  DecisionRecorder recorder(briefed->policy(), hooks.resource_aware, explain.value_or(0));
  if (explain) {
    hooks.resource_aware = &recorder;
    hooks.watched = *explain;
    hooks.on_wait = [&](double now, const engine::Obstacle& obstacle) { recorder.waits(now, obstacle); };
  }
  outcome.schedule = engine::simulate(adversary ? *outcome.own_instance : problem.instance,
                                      explain ? recorder : briefed->policy(), hooks);
  outcome.decisions = recorder.decisions();
  return outcome;
}

template <typename Work>
void on_behalf_of(const policies::PolicySpec& spec, Work work) {
  try {
    work();
  } catch (const support::WorkerCrash& crash) {
    throw RunError(fmt::format("policy '{}' {}", spec.label, crash.what()));
  } catch (const RunError& error) {
    throw RunError(fmt::format("policy '{}' failed: {}", spec.label, error.what()));
  }
}

}  // namespace

PolicyRun::PolicyRun(const setup::Problem& problem, const policies::PolicySpec& spec, std::optional<JobId> explain,
                     policies::JobPicker* picker)
    : problem_(problem), spec_(spec), worker_([&](support::Outbox& outbox) {
        PolicyOutcome outcome = simulate_policy(problem, spec, explain, picker, outbox.progress());
        transfer(Sender{outbox}, outcome);
      }) {}

PolicyOutcome PolicyRun::finish() {
  PolicyOutcome outcome;
  on_behalf_of(spec_, [&] {
    transfer(Receiver{worker_}, outcome);
    outcome.printed = worker_.finish();
  });
  // The adversary's jobs follow from the decisions, so they need not cross the channel.
  if (std::optional<workload::Adversary> adversary = problem_.adversary) {
    outcome.own_instance = problem_.instance;
    while (adversary->extend(*outcome.own_instance, outcome.schedule)) {
    }
  }
  return outcome;
}

void check_policies(const setup::Problem& problem, const std::vector<policies::PolicySpec>& specs) {
  std::string faults;
  for (const policies::PolicySpec& spec : specs) {
    support::Worker worker([&](support::Outbox& /*outbox*/) {
      const policies::PolicyInputs inputs = policy_inputs_of(problem);
      static_cast<void>(policies::make_policy(spec, inputs));
      if (const std::optional<Queue>& queue = spec.queue ? spec.queue : problem.instance.rules.queue) {
        static_cast<void>(policies::make_priority(*queue));
      }
    });
    try {
      on_behalf_of(spec, [&] { worker.finish(); });
    } catch (const std::runtime_error& error) {
      faults += fmt::format("{}{}", faults.empty() ? "" : "\n", error.what());
    }
  }
  if (!faults.empty()) {
    throw InputError(faults);
  }
}

Schedule replay(const Instance& instance, const Schedule& plan) {
  support::Worker worker([&](support::Outbox& outbox) {
    PlanFollower follower(plan);
    Schedule schedule = engine::simulate(instance, follower, {.resource_aware = &follower});
    transfer(Sender{outbox}, schedule);
  });
  Schedule schedule;
  on_behalf_of({.name = "", .label = "the offline schedule"}, [&] {
    transfer(Receiver{worker}, schedule);
    worker.finish();
  });
  return schedule;
}

}  // namespace slotsim::study
