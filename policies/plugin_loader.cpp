#include "policies/plugin_loader.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <string>

#include "policies/options.hpp"
#include "policies/plugin.hpp"

namespace slotsim::policies {

std::unique_ptr<Policy> load_plugin(RecordedBriefing& briefing) {
  const PolicySpec& spec = briefing.spec();
  const std::string path = briefing.path_option("library");
  const auto refusal = [&](const std::string& cause) {
    return InputError(spec.place, "policy '" + title_of(spec) + "': the library " + path + " " + cause);
  };
  if (access(path.c_str(), F_OK) != 0) {
    throw refusal("does not exist; build it, or correct 'library' (the path is relative to the scenario file)");
  }
  // Never closed: the policy's code must outlive the policy and any exception that it throws.
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    std::string reason = dlerror();
    if (reason.starts_with(path + ": ")) {
      reason.erase(0, path.size() + 2);
    }
    throw refusal("cannot be loaded (" + reason + "); it must be a shared library built for this machine");
  }
  const auto entry_point = [&](const std::string& name) {
    void* address = dlsym(library, name.c_str());
    if (address == nullptr) {
      throw refusal("has no symbol " + name + "; add SLOTSIM_PLUGIN(YourPolicy) to its source");
    }
    return address;
  };
  const int version = reinterpret_cast<int (*)()>(entry_point("slotsim_plugin_version"))();
  if (version != plugin_interface_version) {
    throw refusal("was built for plugin interface version " + std::to_string(version) + ", and this slotsim has " +
                  std::to_string(plugin_interface_version) + "; rebuild it against this slotsim's headers");
  }
  std::unique_ptr<Policy> policy(
      reinterpret_cast<Policy* (*)(Briefing&)>(entry_point("slotsim_plugin_policy"))(briefing));
  if (!policy) {
    throw refusal("made no policy; export it with SLOTSIM_PLUGIN(YourPolicy)");
  }
  return policy;
}

}  // namespace slotsim::policies
