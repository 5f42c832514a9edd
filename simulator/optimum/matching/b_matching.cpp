#include "optimum/matching/b_matching.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "optimum/matching/augmenter.hpp"
#include "optimum/matching/heaviest_first.hpp"
#include "optimum/matching/matching.hpp"

namespace slotsim::optimum {
namespace {

std::vector<double> falling_weights(const Instance& instance) {
  std::vector<double> weights;
  for (const Host& host : instance.hosts) {
    if (weights.empty() || weights.back() != host.weight) {
      weights.push_back(host.weight);
    }
  }
  std::ranges::sort(weights, std::greater());
  weights.erase(std::unique(weights.begin(), weights.end()), weights.end());
  return weights;
}

std::vector<Rank> ranks_of_hosts(const Instance& instance, const std::vector<double>& weights) {
  std::vector<Rank> ranks(instance.hosts.size());
  for (HostId host = 0; weights.size() > 1 && host < ranks.size(); ++host) {
    ranks[host] = std::ranges::lower_bound(weights, instance.hosts[host].weight, std::greater()) - weights.begin();
  }
  return ranks;
}

class GrowingMatching {
 public:
  GrowingMatching(const Instance& instance, bool by_prefixes)
      : instance_(instance),
        weights_(falling_weights(instance)),
        ranks_(ranks_of_hosts(instance, weights_)),
        matching_(instance, ranks_),
        augmenter_(instance, matching_) {
    if (by_prefixes && HeaviestFirst::suits(instance, weights_.size())) {
      heaviest_first_.emplace(instance, ranks_, matching_);
    }
  }

  // Makes the matching optimal for the first `count` jobs.
  void extend_to(std::size_t count) {
    std::vector<JobId> open_cases;
    for (; next_job_ < std::min(count, instance_.jobs.size()); ++next_job_) {
      if (!decide_at_once(matching_.match_for(next_job_))) {
        open_cases.push_back(next_job_);
      }
    }
    Rank first = 0;
    if (heaviest_first_) {
      open_cases = augmenter_.settle_nearby(std::move(open_cases), weights_.size());
      first = heaviest_first_->fill(open_cases, next_job_);
    }
    settle(std::move(open_cases), first, weights_.size());
  }

  [[nodiscard]] PrefixOptimum so_far() const {
    const auto placed = static_cast<std::int64_t>(matching_.matched());
    if (weights_.size() == 1) {
      return {static_cast<double>(static_cast<long double>(weights_[0]) * placed), placed};
    }
    long double value = 0;
    for (HostId host = 0; host < ranks_.size(); ++host) {
      value += static_cast<long double>(weights_[ranks_[host]]) * matching_.matches(host).size();
    }
    return {static_cast<double>(value), placed};
  }

  void write_to(MaximumMatching& matching) {
    matching.host_of_job.assign(instance_.jobs.size(), no_host);
    for (HostId host = 0; host < ranks_.size(); ++host) {
      for (const Match& match : matching_.matches(host)) {
        matching.host_of_job[match.job] = host;
      }
      if (matching_.state(host).ceiling == weights_.size()) {
        matching.bottleneck.push_back(host);
      }
    }
    // Job by job, like value_of, so that the two round alike.
    long double value = 0;
    for (const HostId host : matching.host_of_job) {
      value += host == no_host ? 0 : weights_[weights_.size() == 1 ? 0 : ranks_[host]];
    }
    matching.value = static_cast<double>(value);
  }

 private:
  // No path beats the lowest ceiling among a job's hosts, so a free slot there ends the matter.
  bool decide_at_once(const Match& match) {
    const auto hosts = matching_.hosts_of(match);
    if (hosts.size() > widest_plain_set) {
      return false;
    }
    HostId best = no_host;
    std::int64_t least = static_cast<std::int64_t>(weights_.size()) << 32U;
    for (const HostId host : hosts) {
      const HostState& state = matching_.state(host);
      const std::int64_t order = (static_cast<std::int64_t>(state.ceiling) << 32U) - state.free;
      best = order < least ? host : best;
      least = std::min(least, order);
    }
    if (best == no_host) {
      return true;
    }
    if (matching_.state(best).free == 0) {
      return false;
    }
    matching_.add(best, match);
    return true;
  }

  // Each of the jobs adds a slot of a rank in [first, end), or none. A trial with the heavier half of those ranks
  // splits the problem in two: the hosts that it fills for good with the jobs left out, and the rest.
  void settle(std::vector<JobId> jobs, Rank first, Rank end) {
    while (!jobs.empty() && first < end) {
      const Rank middle = (first + end - 1) / 2;
      if (middle > first) {
        matching_.begin_trial();
      }
      jobs = augmenter_.match_all(std::move(jobs), middle);
      if (middle > first) {
        augmenter_.forget_full_hosts();
        settle(matching_.take_back(middle), first, middle + 1);
      }
      first = middle + 1;
    }
  }

  const Instance& instance_;
  std::vector<double> weights_;  // by rank
  std::vector<Rank> ranks_;      // by host
  Matching matching_;
  Augmenter augmenter_;
  std::optional<HeaviestFirst> heaviest_first_;
  JobId next_job_ = 0;
};

}  // namespace

MaximumMatching maximum_b_matching(const Instance& instance, std::span<const std::size_t> prefix_sizes) {
  GrowingMatching growing(instance, !prefix_sizes.empty());
  MaximumMatching matching;
  for (const std::size_t size : prefix_sizes) {
    growing.extend_to(size);
    matching.prefixes.push_back(growing.so_far());
  }
  growing.extend_to(instance.jobs.size());
  growing.write_to(matching);
  const std::int64_t placed = growing.so_far().placed;
  for (PrefixOptimum& prefix : matching.prefixes) {
    if (prefix.placed == placed) {
      prefix.value = matching.value;  // the same slots, so no difference in the last digit
    }
  }
  return matching;
}

}  // namespace slotsim::optimum
