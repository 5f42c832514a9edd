#include "tests/policies/rig.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <set>
#include <stdexcept>

namespace slotsim::testing {

policies::PolicySpec spec_of(const std::string& name, std::vector<policies::OptionText> options) {
  return {.name = name, .label = name, .options = std::move(options), .place = {"s.yaml", 3, 5}};
}

policies::PolicySpec guarded(policies::PolicySpec inner, std::vector<policies::OptionText> options) {
  policies::PolicySpec spec = spec_of("guarded", std::move(options));
  spec.inner.push_back(std::move(inner));
  return spec;
}

bool runs_on_slots_alone(const std::string& name) {
  return !std::set<std::string>{"plugin", "python", "balanced-allocation", "fgd", "least-stranding"}.contains(name);
}

policies::PolicySpec misbehaving(const std::string& fault) {
  return spec_of("plugin", {{"library", MISBEHAVING_PLUGIN}, {"fault", fault}});
}

JobMix mix_of(const Instance& instance) {
  std::map<std::pair<SetId, std::int32_t>, double> counts;
  for (const Job& job : instance.jobs) {
    ++counts[{job.eligible, job.slots}];
  }
  JobMix mix{.jobs = std::ssize(instance.jobs)};
  for (const auto& [type, count] : counts) {
    const auto hosts = instance.sets[type.first];
    mix.types.push_back({{hosts.begin(), hosts.end()}, type.second, count / static_cast<double>(mix.jobs)});
  }
  return mix;
}

Rig::Rig(const Instance& instance, policies::PolicySpec spec, std::uint64_t seed, JobMix mix,
         const std::optional<DemandStats>& promised)
    : instance_(instance),
      spec_(std::move(spec)),
      demand_stats_(promised ? *promised : demand_stats_of(instance)),
      inputs_{instance, demand_stats_, seed,
              [&instance, given = std::move(mix)](const policies::PolicySpec&) {
                return given.types.empty() ? mix_of(instance) : given;
              }},
      offers_(instance.hosts.size()),
      briefed_(policies::make_policy(spec_, inputs_)) {
  for (const Host& host : instance.hosts) {
    states_.push_back({host.weight, host.speed, host.slots, 0, static_cast<std::uint32_t>(states_.size())});
  }
}

void Rig::set(HostId host, std::int32_t used, std::int64_t offers) {
  states_[host].used = used;
  offers_[host] = offers;
}

HostId Rig::ask(const std::vector<HostId>& open_hosts, std::int32_t slots) {
  const Cluster cluster(states_, offers_);
  return policy().choose({0, slots, 0, 0, open_hosts, open_hosts, cluster});
}

Played Rig::play(const Watcher& watch) {
  const Cluster cluster(states_, offers_);
  const auto ends_later = [](const JobEnd& one, const JobEnd& other) { return one.now > other.now; };
  std::priority_queue<JobEnd, std::vector<JobEnd>, decltype(ends_later)> running(ends_later);
  Played played;
  std::vector<HostId> open;
  for (JobId id = 0; id < instance_.jobs.size(); ++id) {
    const Job& job = instance_.jobs[id];
    for (; !running.empty() && running.top().now <= job.arrival; running.pop()) {
      states_[running.top().host].used -= running.top().slots;
      policy().ended(running.top());
    }
    open.clear();
    std::ranges::copy_if(instance_.eligible_hosts(id), std::back_inserter(open),
                         [&](HostId host) { return cluster.free_slots(host) >= job.slots; });
    const Offer offer{id, job.slots, job.job_class, job.arrival, instance_.eligible_hosts(id), open, cluster};
    const HostId chosen = open.empty() ? no_host : policy().choose(offer);
    if (chosen != no_host && !std::ranges::binary_search(open, chosen)) {
      throw std::logic_error("the policy named a host that is not open");
    }
    if (watch) {
      watch(offer, chosen);
    }
    policy().decided(offer, chosen);
    for (const HostId host : offer.eligible_hosts) {
      offers_[host] += job.slots;
    }
    played.hosts.push_back(chosen);
    if (chosen != no_host) {
      states_[chosen].used += job.slots;
      played.value += instance_.worth(id, chosen);
      ++played.placed;
      if (instance_.rules.capacity == Capacity::concurrent) {
        const double run_time = instance_.run_time(id, chosen);
        running.push({id, chosen, job.slots, job.job_class, job.arrival + run_time, run_time, true});
      }
    }
  }
  played.account = briefed_->account(cluster);
  return played;
}

Played play(const Instance& instance, const policies::PolicySpec& spec, std::uint64_t seed) {
  return Rig(instance, spec, seed).play();
}

}  // namespace slotsim::testing
