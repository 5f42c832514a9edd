// Runs one policy on one instance, on SimGrid.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

#include "engine/obstacle.hpp"
#include "model/instance.hpp"
#include "model/schedule.hpp"
#include "policies/job_picker.hpp"
#include "policies/policy.hpp"
#include "policies/resources.hpp"

namespace slotsim::engine {

struct Hooks {
  // For a source that reacts to the policy (horizon only). Called whenever every job so far is decided; appends jobs
  // and sets to the very instance being simulated, and returns false when it has no more.
  std::function<bool(const Schedule&)> more_jobs{};
  // Called once, with the hosts as the last event left them.
  std::function<void(const Cluster&)> at_end{};
  // The number of jobs that have arrived, updated now and then.
  std::atomic<std::int64_t>* progress = nullptr;
  // The policy's other face, if it has one.
  ResourceAware* resource_aware = nullptr;
  // After each instant at which the job `watched` waits, `on_wait` is told why; and so it is if the job is rejected
  // without a wait.
  JobId watched = 0;
  std::function<void(double now, const Obstacle&)> on_wait{};
  // Names the head of the queue, under fifo, skip-ahead or easy.
  policies::JobPicker* picker = nullptr;
};

// Optional. Does here, once, the part of SimGrid's start that each worker forked from here would otherwise repeat.
void prepare_workers();

// A process gets one SimGrid engine, ever: call this once, in a support::Worker. Throws RunError if the policy names a
// host that cannot take the job; the caller adds the policy's name. `instance` must have passed check_platform.
[[nodiscard]] Schedule simulate(const Instance& instance, Policy& policy, const Hooks& hooks = {});

}  // namespace slotsim::engine
