#include "optimum/wait/lower/wide_rows.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

namespace slotsim::optimum {
namespace {

std::vector<DualFeasible> roundings_to_try(std::int64_t capacity, const std::map<std::int64_t, double>& pieces) {
  constexpr std::size_t most_sizes = 6;
  constexpr int most_steps = 4;
  std::vector<DualFeasible> roundings;
  for (int parts = 1; parts <= most_steps; ++parts) {
    roundings.push_back(DualFeasible::steps(capacity, parts));
  }
  std::vector<std::pair<double, std::int64_t>> heaviest;
  heaviest.reserve(pieces.size());
  for (const auto& [size, length] : pieces) {
    heaviest.emplace_back(static_cast<double>(size) * length, size);
  }
  std::ranges::sort(heaviest, std::greater<>());
  heaviest.resize(std::min(heaviest.size(), most_sizes));
  for (const auto& [area, size] : heaviest) {
    roundings.push_back(DualFeasible::threshold(capacity, std::min(size, capacity - size + 1)));
    roundings.push_back(DualFeasible::blocks(capacity, size));
  }
  return roundings;
}

}  // namespace

WideRow::WideRow(const Instance& instance, const Pool& pool, const Axis& axis, DualFeasible rounding)
    : axis_(axis), rounding_(rounding) {
  if (axis.is_by_host) {
    double total = 0;
    for (const HostId host : pool.hosts) {
      total += share_of_host(instance, host);
    }
    total_ = total;
  }
}

WideRow::Pieces WideRow::pieces_of(const Instance& instance, const Axis& axis, const PoolChoice& choice) {
  const std::int32_t nodes = instance.shape(choice.job).nodes;
  const std::int32_t slots = axis.is_by_host ? smallest_part(instance, choice.job) : instance.jobs[choice.job].slots;
  const std::int64_t size = axis.resource ? instance.part_demand(choice.job, *axis.resource, slots) : slots;
  return {choice.is_whole ? std::min(size, axis.capacity) : 0, axis.is_by_host ? std::max(nodes, 1) : 1};
}

double WideRow::share_of_job(const Instance& instance, const PoolChoice& choice) const {
  const auto [size, count] = pieces_of(instance, axis_, choice);
  return count * rounding_.share(size) / total_;
}

// A smaller host is one of the largest with a job on it for good.
double WideRow::share_of_host(const Instance& instance, HostId host) const {
  const std::int64_t own = axis_.resource ? instance.capacity(host)[*axis_.resource] : instance.hosts[host].slots;
  return axis_.is_by_host ? (1 - rounding_.share(axis_.capacity - own)) / total_ : 0;
}

// Each row comes with the time that its jobs fill. A rounding is of use if it makes that longer, and also if it keeps
// most of it, as the jobs that it rounds up may come together.
void WideRow::add_best(const Instance& instance, const Pool& pool, const Axis& axis, std::span<const JobKind> kinds,
                       std::vector<std::pair<double, WideRow>>& rows) {
  std::map<std::int64_t, double> pieces;
  for (const JobKind& kind : kinds) {
    if (const auto [size, count] = pieces_of(instance, axis, kind.example); size > 0) {
      pieces[size] += count * kind.length;
    }
  }
  double most_gained = 0;
  std::optional<std::pair<double, DualFeasible>> best;
  for (const DualFeasible& rounding : roundings_to_try(axis.capacity, pieces)) {
    double plain = 0;
    double rounded = 0;
    double raised = 0;
    for (const auto& [size, length] : pieces) {
      const double share = static_cast<double>(size) / static_cast<double>(axis.capacity);
      plain += length * share;
      rounded += length * rounding.share(size);
      raised += length * std::max(rounding.share(size) - share, 0.0);
    }
    if (const double gain = rounded + 2 * raised - plain; gain > std::max(most_gained, 0.02 * plain)) {
      most_gained = gain;
      best = {rounded, rounding};
    }
  }
  if (best) {
    const WideRow row(instance, pool, axis, best->second);
    rows.emplace_back(best->first / row.total_, row);
  }
}

std::vector<WideRow> WideRow::best_for(const Instance& instance, const Pool& pool, std::span<const JobKind> kinds) {
  constexpr std::size_t most_rows = 2;
  std::vector<std::pair<double, WideRow>> rows;
  add_best(instance, pool, {true, {}, pool.largest}, kinds, rows);
  const auto spans = [&](const JobKind& kind) { return instance.shape(kind.example.job).nodes != 1; };
  if (pool.hosts.size() > 1 && std::ranges::any_of(kinds, spans)) {
    add_best(instance, pool, {false, {}, pool.slots}, kinds, rows);
  }
  for (ResourceId resource = 0; resource < pool.most.size(); ++resource) {
    if (pool.most[resource] > 0) {
      add_best(instance, pool, {true, resource, pool.most[resource]}, kinds, rows);
    }
  }
  std::ranges::stable_sort(rows, std::greater<>(), &std::pair<double, WideRow>::first);
  std::vector<WideRow> best;
  for (std::size_t index = 0; index < std::min(rows.size(), most_rows); ++index) {
    best.push_back(rows[index].second);
  }
  return best;
}

}  // namespace slotsim::optimum
