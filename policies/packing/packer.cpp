#include "policies/packing/packer.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "policies/listing.hpp"
#include "policies/packing/cost_index.hpp"
#include "policies/seen_jobs.hpp"

namespace slotsim::policies {
namespace {

// The mix of the jobs that have been offered so far.
class MixLearner {
 public:
  explicit MixLearner(const RecordedBriefing& briefing) : seen_(briefing) {}

  void see(const Offer& offer, const Resources& resources) {
    constexpr std::size_t most_kinds = 8192;
    if (!seen_.is_new(offer.job)) {
      return;
    }
    ++jobs_;
    part_.resize(resources.count());
    for (std::size_t resource = 0; resource < part_.size(); ++resource) {
      part_[resource] = resources.demand(resource);
    }
    const std::int32_t parts = resources.job_nodes() == any_nodes ? resources.job_slots() : resources.job_nodes();
    mix_.add(seen_.number_in(mix_, offer.eligible_hosts), offer.slots, 1, part_, parts);
    if (mix_.kinds().size() > most_kinds) {
      mix_.thin(most_kinds / 2);
    }
  }

  // The mix, each time that the jobs have doubled in number; otherwise null.
  [[nodiscard]] const DemandMix* news() {
    if (jobs_ < 2 * jobs_at_last_news_) {
      return nullptr;
    }
    jobs_at_last_news_ = jobs_;
    return &mix_;
  }

 private:
  SeenJobs seen_;
  DemandMix mix_;
  std::vector<double> part_;
  std::size_t jobs_ = 0;
  std::size_t jobs_at_last_news_ = 0;
};

class Packer final : public Policy, public ResourceAware, public FindsItsHost {
 public:
  Packer(RecordedBriefing& briefing, Dimensions dimensions, std::unique_ptr<PackingRule> rule)
      : dimensions_(std::move(dimensions)),
        rule_(std::move(rule)),
        rooms_(dimensions_.empty_rooms(briefing)),
        index_(rooms_, *rule_),
        is_outdated_(rooms_.size()) {
    if (!dimensions_.packed()) {
      return;
    }
    if (briefing.learns_mix()) {
      learner_.emplace(briefing);
    } else {
      expect(briefing.demand_mix());
    }
  }

  void attach(const Resources& resources) override { resources_ = &resources; }
  void set_up(HostId host, bool is_up) override { index_.set_up(host, is_up); }

  HostId find_host(const Offer& offer, SetId eligible) override {
    constexpr std::size_t quick_to_list = 16;
    if (offer.eligible_hosts.size() <= quick_to_list || (resources_ != nullptr && resources_->is_exclusive())) {
      return no_host;
    }
    prepare(offer);
    return index_.cheapest(demand_, eligible, offer.eligible_hosts);
  }

  HostId choose(const Offer& offer) override {
    prepare(offer);
    if (offer.open_hosts.size() == 1) {
      return offer.open_hosts.front();
    }
    HostChoice best;
    HostId last_empty = no_host;
    for (const HostId host : offer.open_hosts) {
      if (rooms_[host].is_empty()) {
        if (last_empty != no_host && index_.group_of(host) == index_.group_of(last_empty)) {
          continue;
        }
        last_empty = host;
      }
      best = std::min(best, choice_of(host));
    }
    return best.host;
  }

  std::optional<std::uint32_t> choose_device(const Offer& /*offer*/, HostId host, std::size_t resource,
                                             std::span<const std::uint32_t> open_devices) override {
    if (resource + 1 != dimensions_.packed()) {
      return std::nullopt;
    }
    std::optional<std::uint32_t> chosen;
    std::pair<double, double> least;
    double last_left = 0;
    for (const std::uint32_t device : open_devices) {
      const double left = dimensions_.in_steps(resource + 1, resources_->free_share(host, resource, device));
      if (std::exchange(last_left, left) == left) {
        continue;
      }
      if (const auto cost = rule_->device_cost(host, rooms_[host], demand_, left); !chosen || cost < least) {
        least = cost;
        chosen = device;
      }
    }
    return chosen;
  }

  void decided(const Offer& offer, HostId host) override {
    if (learner_) {
      learner_->see(offer, *resources_);
    }
    if (host != no_host) {
      mark_outdated(host);
    }
  }

  void ended(const JobEnd& end) override { mark_outdated(end.host); }

  [[nodiscard]] std::optional<double> score(const Offer& /*offer*/, HostId host) const override {
    return rule_->score(choice_of(host).cost);
  }

 private:
  [[nodiscard]] HostChoice choice_of(HostId host) const {
    const HostCost cost = rule_->host_cost(host, rooms_[host], demand_);
    return {cost.own + (rule_->lane_cost(cost.lane) + rule_->zone_cost(host, demand_)), cost.own, host};
  }

  void mark_outdated(HostId host) {
    if (!is_outdated_[host]) {
      is_outdated_[host] = true;
      outdated_.push_back(host);
    }
  }

  void expect(const DemandMix& mix) {
    rule_->expect(mix);
    for (HostId host = 0; host < rooms_.size(); ++host) {
      rule_->enter(host, rooms_[host]);
    }
    index_.expect(mix);
  }

  // A second call for the same offer changes nothing.
  void prepare(const Offer& offer) {
    for (const HostId host : outdated_) {
      is_outdated_[host] = false;
      rule_->leave(host, rooms_[host]);
      dimensions_.read_room(offer.hosts, resources_, host, rooms_[host]);
      rule_->enter(host, rooms_[host]);
      index_.changed(host);
    }
    outdated_.clear();
    dimensions_.read_demand(offer, resources_, demand_);
    if (learner_) {
      learner_->see(offer, *resources_);
      if (const DemandMix* mix = learner_->news()) {
        expect(*mix);
      }
    }
  }

  Dimensions dimensions_;
  std::unique_ptr<PackingRule> rule_;
  std::vector<Room> rooms_;
  CostIndex index_;
  std::optional<MixLearner> learner_;
  const Resources* resources_ = nullptr;
  Demand demand_;
  // A policy hears of a change before it happens, so the room is read at the next offer.
  std::vector<bool> is_outdated_;
  std::vector<HostId> outdated_;
};

}  // namespace

std::unique_ptr<Policy> make_packer(RecordedBriefing& briefing, const Dimensions& dimensions,
                                    std::unique_ptr<PackingRule> rule) {
  return std::make_unique<Packer>(briefing, dimensions, std::move(rule));
}

}  // namespace slotsim::policies
