#include "python/lifetime.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <csignal>

namespace slotsim::python {
namespace {

pid_t parent_process = 0;
std::array<char, 64> list_of_children{};  // its path, since a signal handler cannot format one

// False if there is none, or the kernel does not list them.
bool kill_children() {
  std::array<char, 4096> text{};
  const int file = open(list_of_children.data(), O_RDONLY | O_CLOEXEC);
  const ssize_t size = read(file, text.data(), text.size());
  close(file);
  const char* const end = text.data() + std::max<ssize_t>(size, 0);
  for (const char* next = text.data(); next < end; ++next) {
    pid_t child = 0;
    next = std::from_chars(next, end, child).ptr;
    if (child > 0 && next < end) {  // a whole number is followed by a space
      kill(child, SIGKILL);
    }
  }
  return size > 0;
}

void end_with_descendants(int /*signal*/) {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  while (kill_children()) {
    wait(nullptr);
  }
  _exit(1);
}

// The kernel also signals the end of the thread that forked, which an environment may well outlive.
void end_if_orphaned(int signal) {
  if (getppid() != parent_process) {
    end_with_descendants(signal);
  }
}

void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

void die_with(pid_t parent) {
  parent_process = parent;
  list_of_children = {};
  fmt::format_to_n(list_of_children.data(), list_of_children.size() - 1, "/proc/self/task/{}/children", getpid());
  handle(SIGTERM, end_with_descendants);
  handle(SIGUSR2, end_if_orphaned);
  prctl(PR_SET_PDEATHSIG, SIGUSR2);
  end_if_orphaned(0);
}

}  // namespace slotsim::python
