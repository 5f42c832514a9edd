// One policy on one problem, in a worker process.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/schedule.hpp"
#include "policies/job_picker.hpp"
#include "results/run_result.hpp"
#include "setup/problem.hpp"
#include "support/worker.hpp"

namespace slotsim::study {

struct PolicyOutcome {
  Schedule schedule{};
  policies::PolicyAccount account{};
  std::vector<results::Decision> decisions{};
  std::optional<Instance> own_instance{};  // the jobs that the adversary offered this policy
  std::string printed{};                   // by a plugin, say
};

class PolicyRun {
 public:
  // Starts at once. The arguments must outlive it.
  PolicyRun(const setup::Problem& problem, const policies::PolicySpec& spec, std::optional<JobId> explain = {},
            policies::JobPicker* picker = nullptr);

  // Throws with the policy's label in the message.
  [[nodiscard]] PolicyOutcome finish();

  [[nodiscard]] const support::Worker& worker() const { return worker_; }

 private:
  const setup::Problem& problem_;
  const policies::PolicySpec& spec_;
  support::Worker worker_;
};

// Makes each policy and simulates nothing, which finds a bad plugin or a forecast without a mix. Throws InputError.
void check_policies(const setup::Problem& problem, const std::vector<policies::PolicySpec>& specs);

// What happens when the engine sends each job to the host that `plan` has for it, if that host is open.
[[nodiscard]] Schedule replay(const Instance& instance, const Schedule& plan);

}  // namespace slotsim::study
