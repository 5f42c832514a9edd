#pragma once

#include <sys/types.h>

namespace slotsim::python {

// For a process that Python has just forked. It then ends at SIGTERM or with its parent, and first ends and collects
// every process below it: left to init, they would stay as zombies in many a container.
void die_with(pid_t parent);

}  // namespace slotsim::python
