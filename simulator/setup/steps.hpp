// The steps of build_problem, in its order.
#pragma once

#include "setup/problem.hpp"

namespace slotsim::setup {

// What a platform file asks of the engine.
struct PlatformNeeds {
  bool speed_profiles = false;
  bool watts = false;
};

PlatformNeeds add_hosts(const scenario::Scenario& scenario, InputFiles& files, Problem& problem);
void add_jobs(const scenario::Scenario& scenario, InputFiles& files, Problem& problem);
// Gives the jobs what their queues go by, or refuses a rule that they lack the column for.
void set_up_queues(const scenario::Scenario& scenario, InputFiles& files, Problem& problem);
void add_facts(const scenario::Scenario& scenario, Problem& problem);

// The eligible set, in `sets`, of each of the trace's constraints on the instance's hosts. Adds the trace's warnings.
[[nodiscard]] std::vector<SetId> bind_constraints(const input::Trace& trace, const std::string& file,
                                                  const Instance& instance, EligibleSets& sets,
                                                  std::vector<std::string>& warnings);

// The slots of the hosts that the adversary's construction runs on.
[[nodiscard]] std::int32_t adversary_slots(const scenario::Scenario& scenario, const std::vector<Host>& hosts);

}  // namespace slotsim::setup
