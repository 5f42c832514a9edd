// Prints the table of docs/policies.md. It takes about a minute, so it runs only when named: policies_tests [table]
#include <algorithm>
#include <cstdio>
#include <vector>

#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"
#include "tests/policies/drawn_graph.hpp"

using namespace slotsim;
using namespace slotsim::testing;

TEST_CASE("forecast leads the other policies on the public graphs", "[.][table]") {
  SKIP_WITHOUT_DATA();
  std::vector<policies::PolicySpec> specs{spec_of("weighted-assignment", {{"demand", "per-host"}})};
  specs.front().label = "weighted-assignment, per-host";
  for (const char* name : {"weighted-assignment", "min-degree", "ranking", "perturbed-greedy", "random", "two-choices",
                           "high-degree", "round-robin", "first-fit", "best-fit", "balance", "msvv"}) {
    specs.push_back(spec_of(name));
  }
  for (const std::string graph : {"socfb-Caltech36", "bio-CE-PG", "econ-beause"}) {
    const std::string file = public_data("graphs/" + graph + ".mtx");
    const double forecast = ratios_on_graph(file, {spec_of("forecast")}, 100).front();
    const double learned = ratios_on_graph(file, {spec_of("forecast", {{"mix", "learned"}})}, 100).front();
    const std::vector<double> ratios = ratios_on_graph(file, specs, 1000);
    std::printf("%s\n  %.3f  forecast\n  %.3f  forecast, learned\n", graph.c_str(), forecast, learned);
    for (std::size_t i = 0; i < specs.size(); ++i) {
      std::printf("  %.3f  %s\n", ratios[i], specs[i].label.c_str());
    }
    CHECK(forecast > std::ranges::max(ratios));
  }
}
