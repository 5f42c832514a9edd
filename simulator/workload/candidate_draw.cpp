#include "workload/candidate_draw.hpp"

#include <algorithm>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <cmath>

namespace slotsim::workload {

CandidateDraw::CandidateDraw(std::vector<HostId> hosts, std::size_t wanted, double skew)
    : hosts_(std::move(hosts)), tail_weight_(skew > 0 ? hosts_.size() : 0), taken_(hosts_.size()), drawn_(wanted) {
  double total = 0;
  for (std::size_t rank = tail_weight_.size(); rank > 0; --rank) {
    tail_weight_[rank - 1] = total += std::pow(static_cast<double>(rank), -skew);
  }
}

std::size_t CandidateDraw::rank_from(std::size_t first, Random& random) const {
  if (tail_weight_.empty()) {
    return boost::random::uniform_int_distribution<std::size_t>(first, hosts_.size() - 1)(random);
  }
  const double point = tail_weight_[first] * boost::random::uniform_01<double>()(random);
  const auto beyond = std::partition_point(tail_weight_.begin() + static_cast<std::ptrdiff_t>(first) + 1,
                                           tail_weight_.end(), [&](double weight) { return weight > point; });
  return static_cast<std::size_t>(beyond - tail_weight_.begin()) - 1;
}

// Drawing from the first free rank on keeps repeats rare, however steep the skew.
std::span<const HostId> CandidateDraw::draw(Random& random) {
  std::size_t first_free = 0;
  for (HostId& rank : drawn_) {
    do {
      rank = static_cast<HostId>(rank_from(first_free, random));
    } while (taken_[rank] != 0);
    taken_[rank] = 1;
    while (taken_[first_free] != 0) {
      ++first_free;
    }
  }
  std::ranges::sort(drawn_);
  for (HostId& rank : drawn_) {
    taken_[rank] = 0;
    rank = hosts_[rank];
  }
  return drawn_;
}

}  // namespace slotsim::workload
