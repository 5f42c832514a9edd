#include "study/plan/explanations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include <set>
#include <unordered_map>
#include "model/fit.hpp"
#include "report/text/plan_text.hpp"
#include "report/text/text.hpp"
#include "results/knob_steps.hpp"
#include "study/run/policy_run.hpp"

namespace slotsim::study {
namespace {

// Whether a host that the plan adds, or lets grow without end, could take a job or a part of it.
class Reach {
 public:
  Reach(const std::vector<results::Knob>& knobs, const Instance& instance)
      : instance_(instance), room_of_group_(instance.groups.size()) {
    for (HostId id = 0; id < instance.hosts.size(); ++id) {
      const Host& host = instance.hosts[id];
      const auto knob = std::ranges::find(knobs, instance.groups[host.group].name, &results::Knob::group);
      if (knob != knobs.end() && !room_of_group_[host.group]) {
        room_of_group_[host.group] = room_of(*knob, id);
      }
    }
  }

  [[nodiscard]] bool covers(JobId job) {
    const std::int32_t nodes = instance_.shape(job).nodes;
    const std::int32_t smallest_part = nodes == any_nodes ? 1 : instance_.jobs[job].slots / nodes;
    return std::ranges::any_of(varied_groups(instance_.jobs[job].eligible), [&](std::uint32_t group) {
      const Room& room = *room_of_group_[group];
      return slots_that_fit(instance_, job, room.slots, room.resources) >= smallest_part;
    });
  }

 private:
  struct Room {
    std::int32_t slots;
    std::vector<Quantity> resources;
  };

  [[nodiscard]] Room room_of(const results::Knob& knob, HostId host) const {
    const std::span capacity = instance_.capacity(host);
    Room room{instance_.hosts[host].slots, {capacity.begin(), capacity.end()}};
    const auto resource = std::ranges::find(instance_.resources, results::varied_resource(knob), &Resource::name);
    if (resource != instance_.resources.end()) {
      room.resources[resource - instance_.resources.begin()] = std::numeric_limits<Quantity>::max();
    } else if (!knob.is_count) {
      room.slots = std::numeric_limits<std::int32_t>::max();
    }
    return room;
  }

  const std::set<std::uint32_t>& varied_groups(SetId set) {
    const auto [entry, is_new] = groups_of_set_.try_emplace(set);
    if (is_new) {
      for (const HostId host : instance_.sets[set]) {
        if (room_of_group_[instance_.hosts[host].group]) {
          entry->second.insert(instance_.hosts[host].group);
        }
      }
    }
    return entry->second;
  }

  const Instance& instance_;
  std::vector<std::optional<Room>> room_of_group_;  // of one host; absent for a group that stays as it is
  std::unordered_map<SetId, std::set<std::uint32_t>> groups_of_set_;
};

// The class that suffers most from what the plan's hosts cannot mend, on the first seed; empty if they could mend
// at least half of the harm.
std::string class_beyond_help(const Question& question, std::size_t policy, const results::Target& target,
                              bool counts_waits) {
  const scenario::Scenario scenario = question.scenario_at(question.largest());
  const setup::Problem problem = question.problem_of(scenario);
  const Instance& instance = problem.instance;
  const Schedule schedule = PolicyRun(problem, scenario.policies[policy]).finish().schedule;
  const std::vector<bool> counted = counted_jobs(instance, target);
  Reach reach(question.knobs(), instance);
  std::vector<std::int64_t> beyond_help(instance.classes.size());
  std::int64_t balance = 0;
  for (JobId job = 0; job < counted.size(); ++job) {
    const Placement& placement = schedule.placements[job];
    const bool is_rejected = placement.outcome == Outcome::rejected;
    const bool suffers = counts_waits ? !is_rejected && placement.start > instance.jobs[job].arrival : is_rejected;
    if (counted[job] && suffers) {
      const bool is_helped = reach.covers(job);
      beyond_help[instance.jobs[job].job_class] += is_helped ? 0 : 1;
      balance += is_helped ? -1 : 1;
    }
  }
  const auto worst = std::ranges::max_element(beyond_help);
  const auto total = static_cast<double>(std::ranges::count(counted, true));
  const bool alone_misses = !target.is_wait() && !is_within(static_cast<double>(*worst) / total, target);
  if (*worst == 0 || (balance <= 0 && !alone_misses)) {
    return "";
  }
  return fmt::format("no {} can take the {} of class '{}' that {} on the first seed (see their requirements and {})",
                     question.knobs().front().is_count ? "added host" : "host that grows", count_of(*worst, "job"),
                     instance.classes[worst - beyond_help.begin()], counts_waits ? "had to wait" : "got no place",
                     instance.resources.empty() ? "slots" : "what they ask for");
}

// Larger hosts might help by fitting larger jobs, even where twice the size gained nothing. So might more hosts, if
// jobs can span them.
bool may_fit_larger_jobs(const Question& question) {
  const results::Knob& knob = question.knobs().front();
  const std::string resource = results::varied_resource(knob);
  if (knob.is_count && !question.scenario_at(question.largest()).rules.multi_host) {
    return false;
  }
  if (!knob.is_count && resource.empty()) {
    return true;
  }
  return question.problem_of(question.scenario_at(question.largest())).facts.oversized_jobs > 0;
}

// If half of the top of the range does as well as the top, more will not help.
std::string advice_on_range(const Question& question, std::size_t policy, const std::vector<results::Trial>& trials,
                            std::size_t target) {
  const double at_top = trials.back().readings[target].estimate.mean;
  const auto level = std::ranges::find_if(
      trials, [&](const results::Trial& trial) { return trial.readings[target].estimate.mean <= at_top; });
  if (question.knobs().size() > 1 || level->sizing.front() == 0 ||
      2 * level->sizing.front() > trials.back().sizing.front() || may_fit_larger_jobs(question)) {
    return "raise the range";
  }
  const scenario::Scenario scenario = question.scenario_at(level->sizing);
  std::string advice = fmt::format("it is no worse with {}, so more is unlikely to help",
                                   report::sizing_text(question.knobs(), level->sizing));
  const std::optional<Queue>& queue = queue_of(scenario, policy);
  if (queue && !queue->limits.empty()) {
    advice += ". The queue's limits hold jobs back however much capacity there is";
  }
  if (queue && queue->order == QueueOrder::fifo) {
    advice += ". Under 'queue.order: fifo', a job that waits for other hosts holds up all behind it";
  }
  if (!scenario.failures.listed.empty()) {
    advice += ". The listed outages may take down the added capacity too";
  }
  return advice;
}

void add_target_caveats(const Question& question, const results::Target& target, const results::TargetReading& reading,
                        std::vector<std::string>& notes) {
  const std::string name = report::target_name(target);
  if (target.is_wait() && reading.rejected_share > 0) {
    notes.push_back(fmt::format("{} covers only the jobs that started, and {} were rejected", name,
                                percent(reading.rejected_share)));
  }
  if (reading.failed_share > 0) {
    notes.push_back(fmt::format("{} of the jobs started and then failed, which {} does not count",
                                percent(reading.failed_share), name));
  }
  if (reading.estimate.ci95 != 0.0) {
    return;
  }
  if (const scenario::Scenario scenario = question.scenario_at(question.largest());
      std::holds_alternative<input::TraceOptions>(scenario.jobs) && !scenario.variation.is_random() &&
      scenario.rules.capacity == Capacity::concurrent) {
    notes.push_back(fmt::format(
        "every seed gave the same {}, as a log is one workload; 'jobs.jitter: 1s' shows how much of it is chance",
        name));
  } else {
    const double unseen = 1 - std::pow(0.05, 1 / static_cast<double>(question.spec().seeds));
    notes.push_back(
        fmt::format("every seed gave the same {}; if the jobs are random, what happens on up to {:.2g}% of "
                    "all seeds may have gone unseen",
                    name, 100 * unseen));
  }
}

}  // namespace

std::string reason_for_miss(const Question& question, std::size_t policy, const std::vector<results::Trial>& trials) {
  const results::Trial& largest = trials.back();
  const auto reading = std::ranges::find(largest.readings, false, &results::TargetReading::met);
  const std::size_t missed = reading - largest.readings.begin();
  const results::Target& target = question.targets()[missed];
  const std::string where = "with " + report::sizing_text(question.knobs(), largest.sizing) + ", the top of the range";
  const std::string culprit =
      class_beyond_help(question, policy, target, target.is_wait() && !reading->leaves_jobs_out);
  if (reading->leaves_jobs_out) {
    const std::optional<Queue> queue = queue_of(question.scenario_at(largest.sizing), policy);
    const std::string remedy =
        queue && !queue->limits.empty() ? "raise the range or the queue's limits" : "raise the range";
    return fmt::format(
        "{}, some jobs can never start, so {} would hide them; {}. A rejection_rate target allows for them", where,
        report::target_name(target), culprit.empty() ? remedy : culprit);
  }
  const std::string state = fmt::format("{}, {} is {}", where, report::target_name(target),
                                        report::target_figure(target, reading->estimate.mean));
  if (is_within(reading->estimate.mean, target)) {
    return fmt::format("{}, but could be {}; raise 'seeds' or the range", state,
                       report::target_figure(target, *reading->upper95));
  }
  return fmt::format("{}; {}", state, culprit.empty() ? advice_on_range(question, policy, trials, missed) : culprit);
}

std::vector<std::string> caveats_of(const Question& question, const results::Trial& answer) {
  std::vector<std::string> notes;
  for (std::size_t target = 0; target < answer.readings.size(); ++target) {
    add_target_caveats(question, question.targets()[target], answer.readings[target], notes);
  }
  if (question.scenario_at(answer.sizing).rules.waits_without_limit()) {
    if (std::ranges::none_of(question.targets(), &results::Target::is_wait)) {
      notes.emplace_back("jobs wait without limit, so any that fits is placed in the end; add a target for the wait");
    }
    if (answer.offered_load >= 1) {
      notes.push_back(fmt::format("the load is {} of this capacity, so the waits would grow with a longer workload",
                                  percent(answer.offered_load)));
    }
  }
  if (results::is_bottom_of_range(question.knobs(), answer.sizing)) {
    notes.emplace_back("this is the bottom of the range, so less may do");
  }
  return notes;
}

}  // namespace slotsim::study
