// An environment's agent, as the engine sees it: each decision becomes an observation, and waits for an action.
#pragma once

#include <string>
#include <vector>

#include "model/instance.hpp"
#include "policies/job_picker.hpp"
#include "policies/resources.hpp"
#include "python/turns.hpp"

namespace slotsim::python {

// An action is a host. Any that is not open turns the job away.
class PlacementAgent final : public Policy, public ResourceAware {
 public:
  PlacementAgent(const Instance& instance, Turns& turns) : instance_(instance), turns_(turns) {}

  [[nodiscard]] static std::vector<std::string> features(const Instance& instance);

  void attach(const Resources& resources) override { resources_ = &resources; }
  HostId choose(const Offer& offer) override;
  void decided(const Offer& offer, HostId host) override;
  void ended(const JobEnd& end) override;

 private:
  void observe(const Offer& offer) const;
  [[nodiscard]] double worth_of_part(JobId job, HostId host, std::int32_t slots) const;

  const Instance& instance_;
  Turns& turns_;
  const Resources* resources_ = nullptr;
  // Under horizon, of the parts of the job on offer that have a host.
  std::int32_t slots_placed_ = 0;
  double worth_placed_ = 0;
};

// An action is a position in the queue. One at which no job waits counts as the first.
class QueueAgent final : public policies::JobPicker {
 public:
  QueueAgent(const Instance& instance, Turns& turns) : instance_(instance), turns_(turns) {}

  [[nodiscard]] static std::vector<std::string> features(const Instance& instance);

  [[nodiscard]] std::size_t window() const override { return turns_.actions(); }
  std::size_t pick(const policies::QueueState& queue) override;
  void count_waiting(double now, std::size_t jobs) override;

 private:
  void observe(const policies::QueueState& queue) const;

  const Instance& instance_;
  Turns& turns_;
  double counted_until_ = 0;
  std::size_t waiting_ = 0;
};

}  // namespace slotsim::python
