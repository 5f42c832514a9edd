// Gives the engine policies and priorities whose methods are Python's. slotsim/_classes.py is the other half.
#pragma once

#include <functional>
#include <memory>

#include "policies/python_bridge.hpp"

namespace slotsim::python {

class Bridge final : public policies::PythonBridge {
 public:
  void load(const policies::PythonClass& source) override;
  std::unique_ptr<Policy> make_policy(const policies::PythonClass& source,
                                      policies::RecordedBriefing& briefing) override;
  std::unique_ptr<Priority> make_priority(const policies::PythonClass& source) override;

  // Set by an environment: it makes the policy, in place of a class.
  std::function<std::unique_ptr<Policy>(const Instance&)> agent;
};

[[nodiscard]] Bridge& bridge();

// Whether the forks of this thread are the engine's own, of workers that will run Python. The interpreter must be told
// of those, or a lock that one of its other threads held would stay locked in the worker.
void tell_python_of_forks(bool wanted);

}  // namespace slotsim::python
