#include "policies/builtin/seen_job_mix.hpp"

namespace slotsim::policies {

// A full mix stays as it is, a fair sample of the early jobs. HostPrices corrects it by the offers since.
void SeenJobMix::add(const Offer& offer) {
  constexpr std::size_t most_types = 20'000;
  constexpr std::size_t most_edges = 10'000'000;
  if (!seen_.is_new(offer.job)) {
    return;
  }
  if (counts_.size() >= most_types || edges_ >= most_edges) {
    pools_.split_by(offer.eligible_hosts);
    return;
  }
  const std::uint64_t set = seen_.number_in(sets_, offer.eligible_hosts);
  const auto [type, is_new] = types_.try_emplace(set << 32U | static_cast<std::uint32_t>(offer.slots), counts_.size());
  if (is_new) {
    mix_.types.push_back({{offer.eligible_hosts.begin(), offer.eligible_hosts.end()}, offer.slots});
    counts_.push_back(0);
    pools_.split_by(offer.eligible_hosts);
    edges_ += offer.eligible_hosts.size();
  }
  ++counts_[type->second];
  ++jobs_;
  slots_ += offer.slots;
}

void SeenJobMix::update() {
  for (std::size_t type = 0; type < counts_.size(); ++type) {
    mix_.types[type].share = counts_[type] / jobs_;
  }
}

}  // namespace slotsim::policies
