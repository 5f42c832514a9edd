// The rules of docs/packing.md, restated to be read: each figure is worked out afresh from every host and kind of job.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "model/basics.hpp"

namespace slotsim::testing::naive {

// The dimensions are slots, memory, GPUs in thousandths, and FPGAs.
inline constexpr std::size_t gpu = 2;
using Row = std::vector<double>;

struct Node {
  Row capacity;
  Row free;
  Row devices;  // what is left on each GPU
};

struct Kind {
  Row demand;
  std::vector<HostId> hosts;
  double weight;
};

struct View {
  std::vector<Node> nodes;
  std::vector<Kind> kinds;
  std::vector<std::size_t> scored;  // not ignored
  Row demand;
  bool exclusive;
};

inline bool is_share(double size) { return size > 0 && size < 1000; }
inline double floored(double score) { return std::floor(score + 1e-11); }

// `device` is where a share goes.
inline Node after(Node node, const Row& demand, std::size_t device) {
  for (std::size_t at = 0; at < demand.size(); ++at) {
    node.free[at] -= demand[at];
  }
  if (is_share(demand[gpu])) {
    node.devices[device] -= demand[gpu];
  }
  for (int taken = 1; taken * 1000 <= demand[gpu]; ++taken) {
    *std::ranges::find(node.devices, 1000) = 0;
  }
  return node;
}

inline double kube_score(const std::string& name, const View& view, const Node& node) {
  Row shares;
  for (const std::size_t at : view.scored) {
    if (node.capacity[at] > 0) {
      shares.push_back((node.capacity[at] - node.free[at] + view.demand[at]) / node.capacity[at]);
    }
  }
  const auto count = static_cast<double>(shares.size());
  const double mean = std::accumulate(shares.begin(), shares.end(), 0.0) / count;
  double sum = 0;
  for (const double share : shares) {
    sum += name == "balanced-allocation" ? std::pow(share - mean, 2)
                                         : floored(100 * (name == "most-allocated" ? share : 1 - share));
  }
  return floored(name == "balanced-allocation" ? 100 * (1 - std::sqrt(sum / count)) : sum / count);
}

inline double dot_product(const View& view, const Node& node) {
  double sum = 0;
  for (const std::size_t at : view.scored) {
    const Node& largest = *std::ranges::max_element(view.nodes, {}, [&](const Node& one) { return one.capacity[at]; });
    sum += node.free[at] * view.demand[at] / std::pow(largest.capacity[at], 2);
  }
  return floored(100 - 100 * sum / static_cast<double>(view.scored.size()));
}

// `kinds` come commonest first.
inline double fragment(const View& view, HostId host, const Node& node) {
  double total = 0;
  for (const Kind& kind : view.kinds) {
    total += kind.weight;
  }
  double covered = 0;
  double sum = 0;
  for (auto kind = view.kinds.begin(); covered < 0.95 * total; ++kind) {
    const double size = kind->demand[gpu];
    double too_small = 0;
    double holding = 0;
    for (const double left : node.devices) {
      too_small += left < std::min(size, 1000.0) ? left : 0;
      holding += left < std::min(size, 1000.0) ? 0 : 1000;
    }
    const bool fits =
        size > 0 && holding >= size && std::ranges::binary_search(kind->hosts, host) &&
        std::ranges::all_of(view.scored, [&](std::size_t at) { return node.free[at] >= kind->demand[at]; });
    sum += kind->weight * (fits ? too_small : node.free[gpu]);
    covered += kind->weight;
  }
  return sum / covered;
}

struct Verdict {
  double score;
  std::size_t device;
};

inline Verdict fgd(const View& view, HostId host) {
  const Node& node = view.nodes[host];
  const double size = view.demand[gpu];
  const double before = fragment(view, host, node);
  Verdict best{-1, 0};
  for (std::size_t device = 0; device < (is_share(size) ? node.devices.size() : 1); ++device) {
    if (!is_share(size) || node.devices[device] >= size) {
      const double then =
          view.exclusive ? node.free[gpu] - size : fragment(view, host, after(node, view.demand, device));
      const double score = floored(100 / (1 + std::exp((then - before) / 1000)));
      best = score > best.score ? Verdict{score, device} : best;
    }
  }
  return best;
}

class LeastStranding {
 public:
  explicit LeastStranding(const std::vector<Kind>& kinds) : asked_(4), worth_(1001, 1) {
    std::map<std::size_t, double> shares;
    double jobs = 0;
    for (const Kind& kind : kinds) {
      if (kind.demand[gpu] > 0) {
        jobs += kind.weight;
        shares[static_cast<std::size_t>(kind.demand[gpu])] += kind.weight;
        for (std::size_t at = 0; at < asked_.size(); ++at) {
          asked_[at] += kind.weight * kind.demand[at];
        }
      }
    }
    for (std::size_t left = 0; left < 1000; ++left) {  // by bisection
      double low = 0;
      for (int halving = 1; halving < 50; ++halving) {
        const double trial = low + std::ldexp(1, -halving);
        double gain = 0;
        for (auto share = shares.begin(); share != shares.upper_bound(left); ++share) {
          const double filled = static_cast<double>(share->first) / 1000 + worth_[left - share->first];
          gain += share->second / jobs * std::max(0.0, filled - trial);
        }
        low = gain > 0.01 * trial ? trial : low;
      }
      worth_[left] = low;
    }
  }

  [[nodiscard]] double loss(double left, double size) const { return u(left) - u(left - size); }

  [[nodiscard]] double cost(const View& view, HostId host) const {
    const Node& node = view.nodes[host];
    const double size = view.demand[gpu];
    const double priced = price(view, host) * size / 1000;
    if (view.exclusive) {
      return priced + worth(node) - stranded(view, node);
    }
    const bool is_empty = node.free[0] == node.capacity[0];
    double cost = priced + (is_share(size) ? 0 : size / 1000) - stranded(view, node);
    for (const Kind& kind : view.kinds) {
      cost += is_empty && kind.demand[gpu] > 1000 ? 0.05 * kind.weight * kind.demand[gpu] / asked_[gpu] : 0;
    }
    const std::size_t device = is_share(size) ? device_for(node, size) : 0;
    if (is_share(size)) {
      const double left = node.devices[device];
      const double kept = in_stock(view, left - size, 1);
      cost += in_stock(view, left, 0) - (is_empty ? std::min(kept, u(left - size)) : kept);
    }
    return cost + stranded(view, after(node, view.demand, device));
  }

  [[nodiscard]] std::size_t device_for(const Node& node, double size) const {
    const auto best = std::ranges::min_element(node.devices, {}, [&](double left) {
      return std::pair(left < size ? never : std::round(1e9 * loss(left, size)), left);
    });
    return static_cast<std::size_t>(best - node.devices.begin());
  }

 private:
  [[nodiscard]] double u(double left) const { return worth_[static_cast<std::size_t>(left)]; }

  [[nodiscard]] double worth(const Node& node) const {
    double sum = 0;
    for (const double left : node.devices) {
      sum += u(left);
    }
    return sum;
  }

  [[nodiscard]] double stranded(const View& view, const Node& node) const {
    const double all = worth(node);
    double shortfall = -never;
    for (const std::size_t at : view.scored) {
      if (at != gpu && asked_[at] > 0 && node.capacity[at] > 0) {
        shortfall = std::max(shortfall, 0.75 * all - node.free[at] / (1000 * asked_[at] / asked_[gpu]));
      }
    }
    return all == 0 || shortfall == -never ? 0 : (shortfall + std::sqrt(shortfall * shortfall + all / 16)) / 2;
  }

  [[nodiscard]] double in_stock(const View& view, double left, double stock) const {
    double devices = 0;
    for (const Node& node : view.nodes) {
      for (const double other : node.devices) {
        ++devices;
        stock += u(other) > 0 && std::floor(other / 50) == std::floor(left / 50) ? 1 : 0;
      }
    }
    return left == 1000 ? 1 : u(left) * (1.2 - stock / std::sqrt(devices));
  }

  [[nodiscard]] double price(const View& view, HostId host) const {
    std::map<std::vector<HostId>, double> tied;
    for (const Kind& kind : view.kinds) {
      if (kind.demand[gpu] > 0 && kind.hosts.size() < view.nodes.size() &&
          std::ranges::binary_search(kind.hosts, host)) {
        tied[kind.hosts] += kind.weight * kind.demand[gpu] / asked_[gpu];
      }
    }
    double sum = 0;
    for (const auto& [hosts, share] : tied) {
      double everywhere = 0;
      double there = 0;
      for (HostId other = 0; other < view.nodes.size(); ++other) {
        everywhere += worth(view.nodes[other]);
        there += std::ranges::binary_search(hosts, other) ? worth(view.nodes[other]) : 0;
      }
      sum += 0.5 * share * everywhere / (1 + there);
    }
    return sum;
  }

  Row asked_;
  Row worth_;
};

}  // namespace slotsim::testing::naive
