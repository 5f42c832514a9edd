#include "policies/python_bridge.hpp"

namespace slotsim::policies {
namespace {

PythonBridge& bridge_for(const PythonClass& source) {
  if (python_bridge() == nullptr) {
    throw InputError(source.place, "'" + source.name +
                                       "' is written in Python, and this slotsim is built without it; install the "
                                       "Python package ('pip install .' in a checkout) and run 'python -m slotsim'");
  }
  return *python_bridge();
}

}  // namespace

PythonBridge*& python_bridge() {
  static PythonBridge* bridge = nullptr;
  return bridge;
}

void load_python_class(const PythonClass& source) { bridge_for(source).load(source); }

std::unique_ptr<Policy> make_python_policy(RecordedBriefing& briefing) {
  const PythonClass source{briefing.path_option("file"), briefing.text_option("class", ""), "Policy",
                           briefing.spec().place};
  return bridge_for(source).make_policy(source, briefing);
}

std::unique_ptr<Priority> make_python_priority(const PythonClass& source) {
  return bridge_for(source).make_priority(source);
}

}  // namespace slotsim::policies
