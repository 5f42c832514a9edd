#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>
#include <vector>

#include "tests/helpers/catch.hpp"
#include "tests/helpers/files.hpp"
#include "tests/helpers/instances.hpp"
#include "tests/policies/drawn_graph.hpp"
#include "tests/policies/rig.hpp"

using namespace slotsim;
using namespace slotsim::policies;
using namespace slotsim::testing;

namespace {

// How often each of three hosts, with 0, 1 and 2 of 4 slots in use, wins the first job.
std::vector<double> first_choice_shares(const std::string& name, double last_weight = 1) {
  constexpr int seeds = 3000;
  Instance instance = with_hosts({4, 4, 4});
  instance.hosts[2].weight = last_weight;
  std::vector<double> shares(3);
  for (int seed = 0; seed < seeds; ++seed) {
    Rig rig(instance, spec_of(name), seed);
    rig.set(1, 1, 1);
    rig.set(2, 2, 2);
    shares[rig.ask({0, 1, 2})] += 1.0 / seeds;
  }
  return shares;
}

}  // namespace

TEST_CASE("each fixed rule picks its own host from one cluster") {
  Instance instance = with_hosts({10, 4, 20, 10, 10, 10});
  instance.hosts[5].weight = 3;
  const auto [name, expected] = GENERATE(table<std::string, HostId>(
      {{"first-fit", 0}, {"best-fit", 1}, {"balance", 2}, {"high-degree", 3}, {"min-degree", 4}, {"msvv", 5}}));
  Rig rig(instance, spec_of(name));
  rig.set(0, 5, 20);
  rig.set(1, 2, 8);
  rig.set(2, 6, 60);
  rig.set(3, 4, 40);
  rig.set(4, 5, 10);
  rig.set(5, 7, 20);
  CHECK(rig.ask({0, 1, 2, 3, 4, 5}) == expected);
  CHECK(Rig(instance, spec_of(name)).ask({3, 4}) == 3);  // a tie
}

TEST_CASE("round-robin skips hosts that are full or not eligible and wraps round") {
  Instance instance = with_hosts({3, 1, 3});
  for (int job = 0; job < 5; ++job) {
    add_job(instance, {0, 1, 2});
  }
  add_job(instance, {1});
  add_job(instance, {0, 2});
  CHECK(play(instance, spec_of("round-robin")).hosts == std::vector<HostId>{0, 1, 2, 0, 2, no_host, 0});
}

TEST_CASE("the random rules pick with the chances that their definitions give") {
  const auto near = [](const std::vector<double>& shares) { return Catch::Matchers::Approx(shares).margin(0.03); };
  for (const char* name : {"random", "ranking", "perturbed-greedy"}) {
    CHECK_THAT(first_choice_shares(name), near({1.0 / 3, 1.0 / 3, 1.0 / 3}));
  }
  CHECK_THAT(first_choice_shares("two-choices"), near({2.0 / 3, 1.0 / 3, 0}));
  // A host of weight 2 and draw x beats a rival of weight 1 whose draw is above 1 + log(2 e^(x - 1) - 1).
  double wins = 0;
  for (int step = 0; step < 1000; ++step) {
    const double beaten = -std::log(std::max(2 * std::exp((step + 0.5) / 1000 - 1) - 1, std::exp(-1.0)));
    wins += beaten * beaten / 1000;
  }
  CHECK(first_choice_shares("perturbed-greedy", 2)[2] == Approx(wins).margin(0.03));
}

TEST_CASE("ranking fills the hosts one after another") {
  const std::vector<HostId> hosts =
      play(random_load({.hosts = 5, .slots = 3, .jobs = 15, .candidates = 5}), spec_of("ranking")).hosts;
  for (std::size_t job = 0; job < hosts.size(); ++job) {
    CHECK(hosts[job] == hosts[job - job % 3]);
  }
}

TEST_CASE("a policy that treats equal hosts alike needs only the first of them") {
  Instance instance = random_load({.hosts = 12, .slots = 6, .jobs = 300, .candidates = 9});
  instance.rules.capacity = GENERATE(Capacity::horizon, Capacity::concurrent);
  std::set<std::string> alike;
  for (const PolicyInfo& info : all_policies()) {
    if (info.name == "guarded" || !runs_on_slots_alone(info.name)) {
      continue;
    }
    Rig rig(instance, spec_of(info.name));
    if (!rig.policy().treats_equal_hosts_alike()) {
      continue;
    }
    alike.insert(info.name);
    int differences = 0;
    (void)rig.play([&](const Offer& offer, HostId chosen) {
      std::set<std::pair<std::int32_t, std::int64_t>> seen;
      std::vector<HostId> firsts;
      std::ranges::copy_if(offer.open_hosts, std::back_inserter(firsts), [&](HostId host) {
        return seen.emplace(offer.hosts.used_slots(host), offer.hosts.offers(host)).second;
      });
      Offer merged = offer;
      merged.open_hosts = firsts;
      differences += !firsts.empty() && rig.policy().choose(merged) != chosen ? 1 : 0;
    });
    CAPTURE(info.name);
    CHECK(differences == 0);
  }
  for (const char* name : {"first-fit", "best-fit", "balance", "weighted-assignment-vc"}) {
    CHECK(alike.contains(name));
  }
}

// The figures are those of the online-stochastic-matching-library, from 10,000 trials.
TEST_CASE("ranking and min-degree are within 0.005 of their published ratios") {
  SKIP_WITHOUT_DATA();
  const auto [file, ranking, min_degree] = GENERATE(table<std::string, double, double>(
      {{"socfb-Caltech36.mtx", 0.859, 0.879}, {"bio-CE-PG.mtx", 0.944, 0.955}, {"econ-beause.mtx", 0.936, 0.952}}));
  const auto ratios = ratios_on_graph(public_data("graphs/" + file), {spec_of("ranking"), spec_of("min-degree")}, 60);
  CHECK(ratios[0] == Approx(ranking).margin(0.005));
  CHECK(ratios[1] == Approx(min_degree).margin(0.005));
}
