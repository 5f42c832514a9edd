#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "engine/simulate.hpp"
#include "policies/packing/remainder_worth.hpp"
#include "policies/with_resources.hpp"
#include "support/worker.hpp"
#include "tests/helpers/catch.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/policies/naive_packing.hpp"
#include "tests/policies/rig.hpp"

using namespace slotsim;
using namespace slotsim::policies;
using namespace slotsim::testing;

namespace {

const std::vector<std::string> packing_policies{
    "least-allocated", "most-allocated", "balanced-allocation", "dot-product", "fgd", "least-stranding"};

// The seed picks horizon capacity, slots that return, or one of two queues; all but the first have outages.
Instance gpu_cluster(std::uint64_t seed, std::size_t hosts, std::size_t jobs) {
  Random random(seed);
  Instance instance =
      with_hosts(std::vector<std::int32_t>(hosts), seed % 4 == 0 ? Capacity::horizon : Capacity::concurrent);
  instance.resources = {{"memory"}, {"gpu", ResourceKind::devices}, {"fpga", ResourceKind::devices}};
  instance.rules.objective_resource = 1;
  instance.rules.retries = 1;
  if (seed % 4 >= 2) {
    instance.rules.queue = Queue{.order = seed % 4 == 2 ? QueueOrder::easy : QueueOrder::conservative, .max_wait = 8};
  }
  const std::array<naive::Row, 4> models{{{32, 128, 8, 0}, {24, 200, 2, 2}, {8, 30, 4, 0}, {16, 64, 0, 1}}};
  std::array<std::vector<HostId>, 4> sets;
  for (HostId host = 0; host < hosts; ++host) {
    const naive::Row& model = models.at(host < 4 ? host : random() % 4);
    instance.hosts[host].slots = instance.hosts[host].cores = static_cast<std::int32_t>(model[0]);
    instance.hosts[host].resources.assign(model.begin() + 1, model.end());
    for (std::size_t set = 0; set < sets.size(); ++set) {
      if (set == 0 || host % (set + 1) != 0) {
        sets.at(set).push_back(host);
      }
    }
    if (seed % 4 != 0 && host % 5 == 1) {
      const double down = between(random, 0, 60);
      instance.outages.push_back({host, down, down + between(random, 1, 30)});
    }
  }
  const std::array gpus{0.0, 0.0, 0.125, 0.3, 0.3, 0.47, 0.5, 0.81, 1.0, 1.0, 1.0, 2.0, 4.0};
  JobDemands demands{.resources = std::vector<std::vector<double>>(3)};
  for (std::size_t job = 0; job < jobs; ++job) {
    const double gpu = gpus.at(random() % gpus.size());
    const std::int32_t slots = 2 * between(random, 1, 3);
    const bool spans = random() % 4 == 0 && (gpu == 0 || gpu >= 2);
    const std::vector<HostId>& eligible = sets.at(random() % 3 == 0 ? random() % 4 : 0);
    add_job(instance, eligible, 100.0 * static_cast<double>(job) / static_cast<double>(jobs), between(random, 1, 200),
            slots);
    demands.resources[0].push_back(slots * 3 * between(random, 1, 2));
    demands.resources[1].push_back(gpu);
    demands.resources[2].push_back(!spans && random() % 16 == 0 ? 0.6 : 0);
    demands.nodes.push_back(spans ? 2 * static_cast<int>(gpu > 0) : 1);
    demands.exclusive.push_back(random() % 30 == 0);
  }
  set_demands(instance, demands);
  return instance;
}

std::vector<double> totals_of(const Instance& instance, JobId job) {
  std::vector<double> totals;
  totals.reserve(instance.resources.size());
  for (ResourceId id = 0; id < instance.resources.size(); ++id) {
    totals.push_back(instance.resources[id].number(instance.shape(job).demands[id]));
  }
  return totals;
}

DemandMix own_demand_mix(const Instance& instance) {
  DemandMix mix;
  for (SetId set = 0; set < instance.sets.size(); ++set) {
    mix.intern(instance.sets[set]);
  }
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    mix.add(instance.jobs[job].eligible, instance.jobs[job].slots, instance.shape(job).nodes, totals_of(instance, job),
            1);
  }
  return mix;
}

// Commonest first, and the larger of equals.
std::vector<naive::Kind> naive_kinds(const Instance& instance, bool ignores_memory) {
  std::map<std::pair<naive::Row, SetId>, double> counts;
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    const double slots = instance.jobs[job].slots;
    const double parts = instance.shape(job).nodes == any_nodes ? slots : instance.shape(job).nodes;
    const std::vector<double> totals = totals_of(instance, job);
    const naive::Row part{slots / parts, ignores_memory ? 0 : totals[0] / parts, std::round(1000 * totals[1] / parts),
                          totals[2] / parts};
    counts[{part, instance.jobs[job].eligible}] += parts;
  }
  std::vector<naive::Kind> kinds;
  for (const auto& [kind, count] : counts) {
    const std::span hosts = instance.sets[kind.second];
    kinds.push_back({kind.first, {hosts.begin(), hosts.end()}, count});
  }
  std::ranges::stable_sort(kinds, {}, &naive::Kind::weight);
  std::ranges::reverse(kinds);
  return kinds;
}

// Hides the policy's index from the engine, which then lists every open host.
class Listed : public WithResources {
 public:
  explicit Listed(Policy& policy)
      : WithResources(std::make_unique<Borrowed>(policy), dynamic_cast<ResourceAware*>(&policy)) {}

 private:
  struct Borrowed final : Policy {
    explicit Borrowed(Policy& lent) : policy(lent) {}
    HostId choose(const Offer& offer) override { return policy.choose(offer); }
    void decided(const Offer& offer, HostId host) override { policy.decided(offer, host); }
    void ended(const JobEnd& end) override { policy.ended(end); }
    [[nodiscard]] std::optional<double> score(const Offer& offer, HostId host) const override {
      return policy.score(offer, host);
    }
    Policy& policy;
  };
};

// Throws where a score, a host or a device is not that of the naive rule.
class HeldToNaiveRule final : public Listed {
 public:
  HeldToNaiveRule(Policy& policy, std::string name, const Instance& instance, bool ignores_memory)
      : Listed(policy),
        name_(std::move(name)),
        view_{{}, naive_kinds(instance, ignores_memory), {0, 1, 2, 3}, {}, false},
        stranding_(view_.kinds) {
    std::erase(view_.scored, ignores_memory ? 1 : 4);
  }

  void attach(const Resources& resources) override {
    resources_ = &resources;
    Listed::attach(resources);
  }

  HostId choose(const Offer& offer) override {
    look(offer);
    const HostId chosen = Listed::choose(offer);
    const double sign = name_ == "least-stranding" ? -1 : 1;
    const double best = naive_score(chosen);
    for (const HostId host : offer.open_hosts) {
      const double expected = naive_score(host);
      insist(std::abs(*score(offer, host) - expected) < 1e-6, "score", offer);
      insist(sign * expected < sign * best + 1e-6 && (sign < 0 || host >= chosen || expected < best), "host", offer);
    }
    return chosen;
  }

  std::optional<std::uint32_t> choose_device(const Offer& offer, HostId host, std::size_t resource,
                                             std::span<const std::uint32_t> open) override {
    const std::optional<std::uint32_t> device = Listed::choose_device(offer, host, resource, open);
    const naive::Node& node = view_.nodes[host];
    const double size = view_.demand[naive::gpu];
    const bool packs = resource == 1 && (name_ == "fgd" || name_ == "least-stranding");
    insist(device.has_value() == packs, "choice of device", offer);
    // A reservation may keep some devices back.
    if (packs && std::ssize(open) == std::ranges::count_if(node.devices, [&](double left) { return left >= size; })) {
      insist(*device == (name_ == "fgd" ? naive::fgd(view_, host).device : stranding_.device_for(node, size)), "device",
             offer);
    }
    return device;
  }

 private:
  static void insist(bool holds, const std::string& what, const Offer& offer) {
    if (!holds) {
      throw RunError("wrong " + what + " for job " + std::to_string(offer.job));
    }
  }

  static naive::Row row_of(double slots, const std::function<double(std::size_t)>& figure) {
    return {slots, figure(0), std::round(1000 * figure(1)), figure(2)};
  }

  void look(const Offer& offer) {
    view_.demand = row_of(offer.slots, [&](std::size_t id) { return resources_->demand(id); });
    view_.exclusive = resources_->is_exclusive();
    view_.nodes.clear();
    for (HostId host = 0; host < offer.hosts.size(); ++host) {
      naive::Node& node = view_.nodes.emplace_back();
      node.capacity = row_of(offer.hosts.slots(host), [&](std::size_t id) { return resources_->capacity(host, id); });
      node.free = row_of(offer.hosts.free_slots(host), [&](std::size_t id) { return resources_->free(host, id); });
      for (std::uint32_t device = 0; device < resources_->capacity(host, 1); ++device) {
        node.devices.push_back(std::round(1000 * resources_->free_share(host, 1, device)));
      }
    }
  }

  [[nodiscard]] double naive_score(HostId host) const {
    if (name_ == "least-stranding") {
      return stranding_.cost(view_, host);
    }
    if (name_ == "fgd") {
      return naive::fgd(view_, host).score;
    }
    return name_ == "dot-product" ? naive::dot_product(view_, view_.nodes[host])
                                  : naive::kube_score(name_, view_, view_.nodes[host]);
  }

  std::string name_;
  naive::View view_;
  naive::LeastStranding stranding_;
  const Resources* resources_ = nullptr;
};

using Wrapping = std::function<std::unique_ptr<Policy>(Policy&)>;
using Packed = std::vector<std::vector<std::uint32_t>>;  // for each job, its hosts and then its devices

Packed packed_by(const Instance& instance, const PolicySpec& spec, const Wrapping& wrap = {}) {
  support::Worker worker([&](support::Outbox& outbox) {
    const DemandStats demand_stats = demand_stats_of(instance);
    const PolicyInputs inputs{
        instance, demand_stats, 1, {}, [&](const PolicySpec&) { return own_demand_mix(instance); }};
    const std::unique_ptr<BriefedPolicy> briefed = make_policy(spec, inputs);
    const std::unique_ptr<Policy> wrapped = wrap ? wrap(briefed->policy()) : nullptr;
    Policy& policy = wrap ? *wrapped : briefed->policy();
    const Schedule schedule =
        engine::simulate(instance, policy, {.resource_aware = dynamic_cast<ResourceAware*>(&policy)});
    for (const Allocation& where : schedule.allocations) {
      std::vector<std::uint32_t> places;
      std::ranges::transform(schedule.parts_of(where), std::back_inserter(places), &Part::host);
      std::ranges::transform(schedule.devices_of(where), std::back_inserter(places), &DeviceUse::device);
      outbox.send(places);
    }
  });
  Packed packed(instance.jobs.size());
  for (std::vector<std::uint32_t>& places : packed) {
    worker.receive(places);
  }
  worker.finish();
  return packed;
}

std::ptrdiff_t placed_of(const Packed& packed) {
  return std::ranges::count_if(packed, [](const auto& places) { return !places.empty(); });
}

}  // namespace

TEST_CASE("each packing policy has the scores and choices of its naive restatement") {
  const std::string name = GENERATE(from_range(packing_policies));
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    CAPTURE(name, seed);
    const Instance instance = gpu_cluster(seed, 20, 140);
    const bool ignores_memory = seed >= 4;
    const PolicySpec spec = spec_of(name, {{"ignore", ignores_memory ? "[memory]" : "[]"}});
    const std::ptrdiff_t placed = placed_of(packed_by(instance, spec, [&](Policy& policy) {
      return std::make_unique<HeldToNaiveRule>(policy, name, instance, ignores_memory);
    }));
    CHECK(placed > 40);
    CHECK(placed < 140);
  }
}

TEST_CASE("a packing policy's index finds the host that it would choose from a list") {
  std::vector<PolicySpec> specs{spec_of("fgd", {{"mix", "learned"}}), spec_of("least-stranding", {{"mix", "learned"}})};
  for (const std::string& name : packing_policies) {
    specs.push_back(spec_of(name));
  }
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    Instance instance = gpu_cluster(seed, 100, 700);
    instance.rules.objective_resource = seed == 1 ? 0 : 1;
    for (const PolicySpec& spec : specs) {
      CAPTURE(spec.name, spec.options.size(), seed);
      const Packed indexed = packed_by(instance, spec);
      const Packed listed = packed_by(instance, spec, [](Policy& policy) { return std::make_unique<Listed>(policy); });
      CHECK(std::ranges::mismatch(indexed, listed).in1 - indexed.begin() == 700);
      CHECK(placed_of(indexed) > 200);
    }
  }
}

TEST_CASE("a packing policy that learns the mix is not swayed by the jobs to come") {
  const PolicySpec spec = spec_of(GENERATE("fgd", "least-stranding"), {{"mix", "learned"}});
  Instance instance = gpu_cluster(0, 60, 400);
  const Packed before = packed_by(instance, spec);
  for (JobId job = 150; job < 400; ++job) {
    instance.jobs[job].shape = instance.jobs[job % 2].shape;
    instance.jobs[job].slots = instance.jobs[job % 2].slots;
  }
  const Packed after = packed_by(instance, spec);
  CHECK(std::ranges::mismatch(before, after).in1 - before.begin() >= 150);
  CHECK(before != after);
}

// With one size g that a share P of the jobs has, u(d) = P (g + u(d - g)) / (P + 0.01).
TEST_CASE("a remainder is worth the shares that will fill it") {
  RemainderWorth worth(100);
  worth.expect({{400, 0.09}});
  CHECK(worth.plain(399) == 0);
  CHECK(worth.plain(400) == Approx(0.36));
  CHECK(worth.plain(799) == Approx(0.36));
  CHECK(worth.plain(800) == Approx(0.9 * 0.76));
  worth.count(420, 1);
  CHECK(worth.in_stock(400, 1) == Approx(0.36 * (1.2 - 2 / 10.0)));
}
