// Policies and priorities that are written in Python. The Python package installs the bridge; the C++ program has none.
#pragma once

#include <memory>
#include <string>

#include "model/errors.hpp"
#include "policies/priority.hpp"
#include "policies/recorded_briefing.hpp"

namespace slotsim::policies {

struct PythonClass {
  std::string file;
  std::string name;
  std::string base;  // the class of the package that it must derive from: "Policy" or "Priority"
  Place place{};
};

class PythonBridge {
 public:
  // Imports the file, once a process, so that workers inherit it. Throws InputError.
  virtual void load(const PythonClass& source) = 0;

  // These two are called in a worker.
  virtual std::unique_ptr<Policy> make_policy(const PythonClass& source, RecordedBriefing& briefing) = 0;
  virtual std::unique_ptr<Priority> make_priority(const PythonClass& source) = 0;

 protected:
  ~PythonBridge() = default;
};

// Null without Python.
[[nodiscard]] PythonBridge*& python_bridge();

// Each throws InputError without a bridge, or if the class cannot be used.
void load_python_class(const PythonClass& source);
[[nodiscard]] std::unique_ptr<Policy> make_python_policy(RecordedBriefing& briefing);
[[nodiscard]] std::unique_ptr<Priority> make_python_priority(const PythonClass& source);

}  // namespace slotsim::policies
