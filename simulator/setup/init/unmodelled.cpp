#include "setup/init/unmodelled.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "input/text/words.hpp"
#include "model/number_text.hpp"
#include "setup/init/draft.hpp"
#include "setup/init/slurm_queue.hpp"

namespace slotsim::setup {
namespace {

using input::SlurmConfig;
using Words = std::initializer_list<std::string_view>;

// "preempt/none", "OFF" and 0 all say that a feature is not in use.
bool turns_something_on(const std::string& value) {
  return !value.empty() && !value.ends_with("none") && !value.ends_with("/default") && !value.ends_with("/flat") &&
         value != "off" && value != "no" && value != "0" && value != "n/a" && value != "unlimited";
}

class FeatureFinder {
 public:
  FeatureFinder(const SlurmSite& site, const input::SacctSurvey& survey) : site_(site), survey_(survey) {}

  std::vector<Unmodelled> find() && {
    find_in_queue();
    find_in_priority();
    find_in_nodes();
    find_in_jobs();
    std::erase_if(found_, [](const Unmodelled& feature) { return feature.signs.empty(); });
    return std::move(found_);
  }

 private:
  void find_in_queue() {
    topic("QOS");
    settings({"PriorityWeightQOS"});
    partition_setting("QOS");
    if (survey_.qos.size() > 1) {
      sign("the jobs have " + input::listed(names_in(survey_.qos, [](const std::string&) { return true; })));
    }
    topic("Limits of accounts, users and QOS, if any are set ('queue.limits' can stand in)");
    items("AccountingStorageEnforce", {"limits", "safe", "all"});
    topic("Preemption and gang scheduling");
    settings({"PreemptType", "PreemptMode"});
    jobs(tally_of("PREEMPTED"), "preempted");
    topic("Dependencies, holds and begin times (a job arrives when it became eligible, whatever the what-if)");
    jobs(survey_.held, "eligible only after submission");
    topic("Reservations");
    jobs(survey_.in_reservation, "in one");
    topic("Other scheduler parameters");
    if (const std::vector<std::string> others = other_scheduler_parameters(site_.config); !others.empty()) {
      sign(cited(site_.config.place("SchedulerParameters")) + " " + input::listed(others));
    }
  }

  void find_in_priority() {
    if (uses_multifactor(site_)) {
      topic("Other factors of priority");
      settings({"PriorityWeightTRES", "PriorityWeightAssoc", "PrioritySiteFactorPlugin"});
      topic("Other ways to work out priority");
      items("PriorityFlags", {"no_fair_tree", "depth_oblivious", "ticket_based", "small_relative_to_time",
                              "accrue_always", "calculate_running", "incr_only"});
      topic("Usage other than decaying CPU time");
      partition_setting("TRESBillingWeights");
      settings({"PriorityUsageResetPeriod"});
    }
  }

  void find_in_nodes() {
    topic("Topology");
    settings({"TopologyPlugin"});
    topic("Node weights");
    std::set<std::string> weights;
    for (const input::SlurmNode& node : site_.cluster.nodes) {
      const std::string& weight = site_.cluster.kinds[node.kind].weight;
      weights.insert(weight.empty() ? "1" : weight);
    }
    if (weights.size() > 1) {
      sign(cited({site_.nodes_file}) + " Weight=" + input::listed({weights.begin(), weights.end()}));
    }
    topic("Other ways to choose nodes");
    items("SelectTypeParameters", {"cr_lln", "cr_pack_nodes"});
    partition_setting("LLN");
    topic("Nodes kept for one user");
    partition_setting("ExclusiveUser");
    topic("Whole nodes or shared CPUs by rule (a job takes what the log shows)");
    items("SelectType", {"select/linear"});
    partition_setting("OverSubscribe");
    topic("Nodes that power down when idle");
    if (site_.config.has("SuspendProgram")) {
      sign(cited(site_.config.place("SuspendProgram")) + " SuspendProgram");
    }
    topic("Node failures ('failures' can stand in)");
    jobs(tally_of("NODE_FAIL"), "ended by one");
  }

  void find_in_jobs() {
    topic("Constraints on node features");
    jobs(survey_.constrained, "with some");
    topic("Types of GPU (a job takes any GPU of its partition)");
    resources([](const std::string& name) { return name.starts_with("gres/gpu:"); });
    topic("Licenses and other resources");
    settings({"Licenses"});
    resources([](const std::string& name) {
      return name.starts_with("license/") || name.starts_with("bb/") ||
             (name.starts_with("gres/") && !name.starts_with("gres/gpu"));
    });
    topic("Heterogeneous jobs (their parts start one by one)");
    jobs(survey_.heterogeneous, "with an id such as 7+1");
    topic("Requeueing (each run is a job of its own)");
    jobs(tally_of("REQUEUED"), "requeued");
  }

  void topic(const char* what) { found_.push_back({what}); }
  void sign(std::string text) { found_.back().signs.push_back(std::move(text)); }

  void settings(Words names) {
    for (const std::string_view name : names) {
      if (turns_something_on(site_.config.text(name))) {
        sign(cited(site_.config.place(name)) + " " + site_.config.quoted(name));
      }
    }
  }

  void items(std::string_view name, Words telling) {
    if (std::ranges::any_of(telling, [&](std::string_view item) { return site_.config.has_item(name, item); })) {
      settings({name});
    }
  }

  void partition_setting(std::string_view name) {
    std::vector<std::string> partitions;
    for (const input::Partition& partition : site_.cluster.partitions) {
      if (turns_something_on(settings_of(partition).text(name))) {
        partitions.push_back(partition.name);
      }
    }
    if (!partitions.empty()) {
      sign(fmt::format("{}= in the partition{} {}", name, partitions.size() > 1 ? "s" : "", input::listed(partitions)));
    }
  }

  void jobs(const input::JobTally& tally, std::string_view how) {
    if (tally.jobs > 0) {
      sign(fmt::format("{} {}, from line {} of the log", count_of(tally.jobs, "job"), how, tally.first_line));
    }
  }

  void resources(bool (*is_wanted)(const std::string&)) {
    if (const std::vector<std::string> names = names_in(survey_.resources, is_wanted); !names.empty()) {
      sign("the jobs have " + input::listed(names));
    }
  }

  [[nodiscard]] input::JobTally tally_of(const std::string& state) const {
    const auto found = survey_.states.find(state);
    return found == survey_.states.end() ? input::JobTally{} : found->second;
  }

  static std::vector<std::string> names_in(const input::JobTallies& tallies, bool (*is_wanted)(const std::string&)) {
    std::vector<std::string> names;
    for (const auto& [name, tally] : tallies) {
      if (is_wanted(name)) {
        names.push_back(name);
      }
    }
    return names;
  }

  const SlurmSite& site_;
  const input::SacctSurvey& survey_;
  std::vector<Unmodelled> found_;
};

}  // namespace

std::vector<Unmodelled> unmodelled_features(const SlurmSite& site, const input::SacctSurvey& survey) {
  return FeatureFinder(site, survey).find();
}

std::vector<std::string> missing_fields(const input::SacctSurvey& survey) {
  std::vector<std::string> unseen;
  for (const char* field : {"QOS", "Eligible", "Reservation", "Constraints"}) {
    if (survey.jobs > 0 && !survey.header.find_first(field)) {
      unseen.emplace_back(field);
    }
  }
  return unseen;
}

}  // namespace slotsim::setup
