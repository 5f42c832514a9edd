#include "tests/optimum/lemon/flow_solvers.hpp"

#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

#include <stdexcept>

namespace slotsim::testing {

using Graph = lemon::SmartDigraph;

struct FlowSolvers::Network {
  Graph graph;
  Graph::ArcMap<int> capacity{graph};
  Graph::ArcMap<std::int64_t> cost{graph};
  Graph::Node source = graph.addNode();
  Graph::Node sink = graph.addNode();
  int jobs = 0;

  void add_arc(Graph::Node from, Graph::Node to, int room, std::int64_t price = 0) {
    const Graph::Arc arc = graph.addArc(from, to);
    capacity[arc] = room;
    cost[arc] = price;
  }

  template <typename Solver>
  [[nodiscard]] std::int64_t least_cost() const {
    Solver solver(graph);
    if (solver.upperMap(capacity).costMap(cost).stSupply(source, sink, jobs).run() != Solver::OPTIMAL) {
      throw std::logic_error("LEMON found no optimal flow");
    }
    return solver.totalCost();
  }
};

FlowSolvers::FlowSolvers(const FlowProblem& problem) : network_(std::make_unique<Network>()) {
  Network& network = *network_;
  std::vector<Graph::Node> hosts;
  for (std::size_t host = 0; host < problem.slots.size(); ++host) {
    hosts.push_back(network.graph.addNode());
    network.add_arc(hosts.back(), network.sink, problem.slots[host], -problem.weights[host]);
  }
  std::vector<Graph::Node> sets;
  for (const int supply : problem.supplies) {
    sets.push_back(network.graph.addNode());
    network.add_arc(network.source, sets.back(), supply);
    network.jobs += supply;
  }
  for (const FlowProblem::Edge& edge : problem.edges) {
    network.add_arc(sets[edge.set], hosts[edge.host], problem.supplies[edge.set]);
  }
  network.add_arc(network.source, network.sink, network.jobs);  // the way of the jobs that stay out
}

FlowSolvers::~FlowSolvers() = default;

std::int64_t FlowSolvers::most_jobs() const {
  lemon::Preflow<Graph> preflow(network_->graph, network_->capacity, network_->source, network_->sink);
  preflow.runMinCut();
  return preflow.flowValue() - network_->jobs;
}

std::int64_t FlowSolvers::most_weight(CostMethod method) const {
  return method == CostMethod::network_simplex
             ? -network_->least_cost<lemon::NetworkSimplex<Graph, int, std::int64_t>>()
             : -network_->least_cost<lemon::CostScaling<Graph, int, std::int64_t>>();
}

}  // namespace slotsim::testing
