#include "policies/registry.hpp"

#include <algorithm>
#include <cctype>

#include "model/suggestion.hpp"
#include "policies/builtin/balance.hpp"
#include "policies/builtin/best_fit.hpp"
#include "policies/builtin/first_fit.hpp"
#include "policies/builtin/forecast.hpp"
#include "policies/builtin/guarded.hpp"
#include "policies/builtin/high_degree.hpp"
#include "policies/builtin/min_degree.hpp"
#include "policies/builtin/msvv.hpp"
#include "policies/builtin/perturbed_greedy.hpp"
#include "policies/builtin/random_host.hpp"
#include "policies/builtin/ranking.hpp"
#include "policies/builtin/round_robin.hpp"
#include "policies/builtin/slurm_select.hpp"
#include "policies/builtin/two_choices.hpp"
#include "policies/builtin/weighted_assignment.hpp"
#include "policies/guarantee.hpp"
#include "policies/options.hpp"
#include "policies/packing/packing.hpp"
#include "policies/plugin.hpp"
#include "policies/plugin_loader.hpp"
#include "policies/python_bridge.hpp"
#include "policies/recorded_briefing.hpp"

namespace slotsim::policies {
namespace {

struct Registration {
  std::string name;
  std::unique_ptr<Policy> (*make)(RecordedBriefing&);
  std::string rule;
  std::vector<std::string> options{};
  Analysis analysis = Analysis::none;
};

template <typename Rule>
std::unique_ptr<Policy> make(RecordedBriefing& briefing) {
  return std::unique_ptr<Policy>(new_policy<Rule>(briefing));
}

const std::vector<Registration>& registrations() {
  using enum Analysis;
  static const std::vector<std::string> paper{"k", "d", "demand"};
  static const std::vector<std::string> scores{"ignore"};
  static const std::vector<std::string> packs{"ignore", "history", "mix"};
  static const std::vector<Registration> all{
      {"weighted-assignment", make_weighted_assignment, "the host most likely to end with a free slot", paper, greedy},
      {"weighted-assignment-vc", make_weighted_assignment_vc, "the same, for hosts of different sizes", paper, greedy},
      {"weighted-assignment-vw", make_weighted_assignment_vw, "the same, times the host's weight", paper, greedy},
      {"first-fit", make<FirstFit>, "the first host with room", {}, greedy},
      {"best-fit", make<BestFit>, "the host with the fewest free slots", {}, greedy},
      {"slurm", make<SlurmSelect>, "as Slurm does: the tightest run of neighbouring hosts", {}, greedy},
      {"round-robin", make<RoundRobin>, "the next host after the last one used", {}, greedy},
      {"random", make<RandomHost>, "any host with room, at random", {}, greedy},
      {"two-choices", make<TwoChoices>, "the less used of two hosts drawn at random", {}, greedy},
      {"balance", make<Balance>, "the host with the smallest share of slots in use", {}, balance},
      {"high-degree", make<HighDegree>, "the host with the most offers so far per slot", {}, high_degree},
      {"min-degree", make<MinDegree>, "the host with the fewest offers so far per slot", {}, greedy},
      {"ranking", make<Ranking>, "the first host in one random order", {}, ranking},
      {"perturbed-greedy",
       make<PerturbedGreedy>,
       "the largest weight, after one random discount a host",
       {},
       perturbed_greedy},
      {"msvv", make<Msvv>, "the largest weight, discounted by the share of slots in use", {}, msvv},
      {"forecast", make_forecast, "the host that the expected jobs need least", {"beta", "history", "mix"}, greedy},
      {"least-allocated", make_least_allocated, "the host with most left of slots and resources", scores, greedy},
      {"most-allocated", make_most_allocated, "the host with least left of slots and resources", scores, greedy},
      {"balanced-allocation", make_balanced_allocation, "the host whose resources fill most evenly", scores, greedy},
      {"dot-product", make_dot_product, "the host with least free of what the job asks for", scores, greedy},
      {"fgd", make_fgd, "the host where the objective's resource fragments least", packs, greedy},
      {"least-stranding", make_least_stranding, "the host where least of that resource is stranded", packs, greedy},
      {"guarded",
       make_guarded,
       "another policy, held to the paper's guarantee",
       {"policy", "k", "d", "demand"},
       greedy},
      {"plugin", load_plugin, "your own policy, from a shared library", {"library"}},
      {"python", make_python_policy, "your own policy, from a Python file", {"file", "class"}},
  };
  return all;
}

std::string letters_of(std::string_view spelling) {
  std::string letters;
  for (const char letter : spelling) {
    if (std::string_view("-_() ").find(letter) == std::string_view::npos) {
      letters += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
  }
  return letters;
}

const Registration* find_registration(std::string_view spelling) {
  const auto found = std::ranges::find(registrations(), letters_of(spelling),
                                       [](const Registration& entry) { return letters_of(entry.name); });
  return found == registrations().end() ? nullptr : &*found;
}

const Registration& registration_of(const PolicySpec& spec) {
  if (const Registration* entry = find_registration(spec.name)) {
    return *entry;
  }
  std::vector<std::string> names;
  std::ranges::transform(registrations(), std::back_inserter(names), &Registration::name);
  throw InputError(spec.place, "unknown policy '" + spec.name + "'" + did_you_mean(spec.name, names) +
                                   " ('slotsim policies' lists them)");
}

// An option's name means the same in every built-in policy.
void check_value(const OptionText& option) {
  if (option.name == "k" || option.name == "d") {
    count_or_auto(option);
  } else if (option.name == "demand") {
    check_one_of(option, {"uniform", "per-host"});
  } else if (option.name == "mix") {
    check_one_of(option, {"learned", "known"});
  } else if (option.name == "ignore") {
    list_of_names(option);
  } else if (option.name == "beta") {
    check_number_between(option, 1, 16);
  } else if (option.name == "library" || option.name == "history") {
    file_name(option);
  }
}

// A wrapper may pass on its inner policy's refusals.
Analysis analysis_of(const PolicySpec& spec) {
  const bool may_decline = !spec.inner.empty() && analysis_of(spec.inner.front()) == Analysis::none;
  return may_decline ? Analysis::none : registration_of(spec).analysis;
}

class RegisteredPolicy final : public BriefedPolicy {
 public:
  RegisteredPolicy(const PolicySpec& spec, const PolicyInputs& inputs)
      : briefing_(spec, inputs), policy_(registration_of(spec).make(briefing_)) {
    briefing_.refuse_unasked_options();
  }

  [[nodiscard]] Policy& policy() override { return *policy_; }

  [[nodiscard]] PolicyAccount account(const Cluster& hosts) const override {
    PolicyAccount result = briefing_.record();
    if (const auto* accountable = dynamic_cast<const AccountablePolicy*>(policy_.get())) {
      accountable->add_to(result, hosts);
    }
    add_guarantee(result, analysis_of(briefing_.spec()), briefing_.inputs());
    return result;
  }

 private:
  RecordedBriefing briefing_;
  std::unique_ptr<Policy> policy_;
};

}  // namespace

std::vector<PolicyInfo> all_policies() {
  std::vector<PolicyInfo> all;
  for (const Registration& entry : registrations()) {
    all.push_back({entry.name, entry.rule, entry.options});
  }
  return all;
}

std::optional<std::string> registered_name(std::string_view spelling) {
  const Registration* entry = find_registration(spelling);
  return entry == nullptr ? std::nullopt : std::optional(entry->name);
}

void check_options(const PolicySpec& spec) {
  const Registration& entry = registration_of(spec);
  const auto takes = [&](std::string_view name) { return std::ranges::count(entry.options, name) > 0; };
  if (takes("library") && find_option(spec, "library") == nullptr) {
    throw InputError(spec.place, "policy '" + title_of(spec) + "' needs 'library', as in 'library: ./libmine.so'");
  }
  for (const OptionText& option : spec.options) {
    if (takes(option.name)) {
      check_value(option);
    } else if (!takes("library") && !takes("class")) {  // only the user's own code knows its options
      refuse_option(spec, option, entry.options);
    }
  }
  const OptionText* mix = takes("mix") ? find_option(spec, "mix") : nullptr;
  if (mix != nullptr && mix->text == "learned" && find_option(spec, "history") != nullptr) {
    throw InputError(mix->place, "'mix: learned' is told nothing in advance, so it takes no 'history'; remove one");
  }
  if (takes("policy") && spec.inner.empty()) {
    throw InputError(spec.place, "policy '" + title_of(spec) + "' needs 'policy', as in 'policy: first-fit'");
  }
  for (const PolicySpec& inner : spec.inner) {
    if (!takes("policy")) {
      throw InputError(inner.place, "policy '" + title_of(spec) + "' has no option 'policy'; only 'guarded' takes one");
    }
    check_options(inner);
  }
}

std::unique_ptr<BriefedPolicy> make_policy(const PolicySpec& spec, const PolicyInputs& inputs) {
  check_options(spec);
  return std::make_unique<RegisteredPolicy>(spec, inputs);
}

}  // namespace slotsim::policies
