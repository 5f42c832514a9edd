// LEMON's flow solvers on a b-matching, as a second opinion and a baseline. This header is C++17.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace slotsim::testing {

struct FlowProblem {
  struct Edge {
    int set;
    int host;
  };
  std::vector<int> supplies{};  // the jobs of each eligible set
  std::vector<Edge> edges{};    // by set
  std::vector<int> slots{};
  std::vector<std::int64_t> weights{};
};

enum class CostMethod : std::uint8_t { network_simplex, cost_scaling };

// The graph is built once, so that a benchmark times the solver alone.
class FlowSolvers {
 public:
  explicit FlowSolvers(const FlowProblem& problem);
  ~FlowSolvers();

  [[nodiscard]] std::int64_t most_jobs() const;
  [[nodiscard]] std::int64_t most_weight(CostMethod method) const;

 private:
  struct Network;
  std::unique_ptr<Network> network_;
};

}  // namespace slotsim::testing
