// A library built against another version of the headers.
#include "policies/plugin.hpp"

extern "C" int slotsim_plugin_version() { return slotsim::plugin_interface_version + 1; }
