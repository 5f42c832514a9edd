#include "policies/builtin/slurm_nodes.hpp"

#include <algorithm>
#include <numeric>

namespace slotsim::policies {
namespace {

// Each number becomes its length and its digits, so that the keys compare as plain text.
std::string natural_key(const std::string& name) {
  constexpr const char* digits = "0123456789";
  std::string key;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t number = std::min(name.find_first_of(digits, at), name.size());
    key.append(name, at, number - at);
    at = std::min(name.find_first_not_of(digits, number), name.size());
    if (number < at) {
      const std::size_t first = std::min(name.find_first_not_of('0', number), at);
      key.append({'0', static_cast<char>(std::min<std::size_t>(at - first, 127))}).append(name, first, at - first);
    }
  }
  return key;
}

// Returns the need that is left.
std::int64_t take_from_run(std::span<const FittingNode> run, std::int64_t need, std::vector<std::uint32_t>& positions) {
  const FittingNode* tightest = nullptr;
  for (const FittingNode& node : run) {
    if (node.gives >= need && (tightest == nullptr || node.free < tightest->free)) {
      tightest = &node;
    }
  }
  if (tightest != nullptr) {
    run = {tightest, 1};
  }
  for (auto node = run.begin(); node != run.end() && need > 0; ++node) {
    positions.push_back(node->position);
    need -= node->gives;
  }
  return need;
}

}  // namespace

std::vector<std::uint32_t> positions_by_name(const std::vector<std::string>& names) {
  std::vector<std::string> keys(names.size());
  std::ranges::transform(names, keys.begin(), natural_key);
  std::vector<std::uint32_t> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::uint32_t one, std::uint32_t other) { return keys[one] < keys[other]; });
  std::vector<std::uint32_t> positions(names.size());
  for (std::uint32_t position = 0; position < order.size(); ++position) {
    positions[order[position]] = position;
  }
  return positions;
}

void NodeChooser::choose(std::span<const FittingNode> nodes, std::int64_t need, std::vector<std::uint32_t>& positions) {
  runs_.clear();
  std::int64_t largest = 0;
  for (std::uint32_t at = 0; at < nodes.size();) {
    Run run{at, 0, 0, 0};
    do {
      run.free += nodes[at].free;
      run.gives += nodes[at].gives;
      ++run.size;
      ++at;
    } while (at < nodes.size() && nodes[at].position == nodes[at - 1].position + 1);
    runs_.push_back(run);
    largest = std::max(largest, run.gives);
  }
  auto rest = runs_.begin();
  if (largest < need) {
    std::ranges::sort(runs_, [](const Run& one, const Run& other) {
      return one.free != other.free ? one.free > other.free : one.first < other.first;
    });
  }
  for (; rest != runs_.end() && need > 0; ++rest) {
    auto best = runs_.end();
    for (auto run = rest; need <= largest && run != runs_.end(); ++run) {
      if (run->gives >= need && (best == runs_.end() || run->free < best->free)) {
        best = run;
      }
    }
    const Run& taken = best == runs_.end() ? *rest : *best;
    need = take_from_run(nodes.subspan(taken.first, taken.size), need, positions);
  }
}

}  // namespace slotsim::policies
