// The Python package, as ./dev python leaves it in build/venv. python_bench.py takes the times.
#include <fmt/core.h>

#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <stdexcept>
#include <string>

#include "support/worker.hpp"
#include "tests/bench/bench.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::bench {
namespace {

std::istringstream python_times(const std::string& name) {
  const std::string command = fmt::format("'{}' '{}' {}", testing::source_file("build/venv/bin/python"),
                                          testing::source_file("tests/bench/python_bench.py"), name);
  support::Worker worker([&](support::Outbox& outbox) { outbox.send(std::system(command.c_str())); });
  int status = 0;
  worker.receive(status);
  const std::string printed = worker.finish();
  if (status != 0) {
    throw std::runtime_error(fmt::format("{}\n{}", command, printed));
  }
  return std::istringstream(printed.substr(printed.rfind('\n', printed.size() - 2) + 1));
}

const Case python_steps("python-steps", [] {
  double placement = 0;
  double cart_pole = 0;
  python_times("steps") >> placement >> cart_pole;
  expect_at_least("steps a second of Placement-v0 on 32 hosts / of CartPole-v1", cart_pole / placement, 0.334,
                  fmt::format("{:.0f} against {:.0f}", 1 / placement, 1 / cart_pole));
});

const Case python_policy("python-policy", [] {
  double in_python = 0;
  double built_in = 0;
  double bare_call = 0;
  python_times("policy") >> in_python >> built_in >> bare_call;
  expect_at_most(
      "what first-fit in Python adds to a job / a bare Python call", (in_python - built_in) / bare_call, 5,
      fmt::format("{:.0f} ns a job, {:.0f} built in, {:.0f} a call", in_python * 1e9, built_in * 1e9, bare_call * 1e9));
});

}  // namespace
}  // namespace slotsim::bench
