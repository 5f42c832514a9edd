// Under activities, an outage must cost the same however many came before it and however many hosts there are.
#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "engine/simulate.hpp"
#include "tests/bench/bench.hpp"
#include "tests/helpers/instances.hpp"

namespace slotsim::bench {
namespace {

// One outage for each two jobs. A host's link carries 1 GB a second, and a job computes for 100 s.
double microseconds_a_job(std::size_t hosts, std::size_t jobs, double input_bytes, bool with_energy = false) {
  Instance instance =
      testing::random_load({.hosts = hosts, .slots = 4, .jobs = jobs, .capacity = Capacity::concurrent});
  instance.rules.execution = Execution::activities;
  Random random(1);
  for (std::size_t count = 0; count < jobs / 2; ++count) {
    const double down = testing::fraction(random) * instance.jobs.back().arrival;
    instance.outages.push_back({static_cast<HostId>(random() % hosts), down, down + 1});
  }
  instance.outages = merged_outages(instance.outages);
  if (with_energy) {
    instance.platform.energy = true;
    instance.groups[0].watts = {100, 300, 10};
    std::ranges::for_each(instance.hosts, [](Host& host) { host.cores = 3; });
  }
  if (input_bytes > 0) {
    instance.platform.network = {.host_bandwidth = 1e9};
    instance.details.input_bytes.assign(jobs, input_bytes);
  }
  struct FirstOpen final : Policy {
    HostId choose(const Offer& offer) override { return offer.open_hosts.front(); }
  } policy;
  return measure([&] { std::ignore = engine::simulate(instance, policy); }).seconds * 1e6 / static_cast<double>(jobs);
}

void outages_case() {
  for (const bool with_transfers : {false, true}) {
    const double bytes = with_transfers ? 1e8 : 0;
    const double base = microseconds_a_job(10, 20'000, bytes);
    const auto compare = [&](const char* what, double figure, double target) {
      expect_at_most(fmt::format("{}time a job with {}", with_transfers ? "input data: " : "", what), figure / base,
                     target, fmt::format("{:.1f} and {:.1f} microseconds", figure, base));
    };
    compare("80,000 outages over 10,000", microseconds_a_job(10, 160'000, bytes), 1.5);
    compare("10,000 hosts over 10", microseconds_a_job(10'000, 160'000, bytes), 6);
  }
}

void hosts_case() {
  const auto compare = [](const char* what, double input_bytes, bool with_energy) {
    const double large = microseconds_a_job(10'000, 160'000, input_bytes, with_energy);
    const double small = microseconds_a_job(1'000, 160'000, input_bytes, with_energy);
    expect_at_most(fmt::format("{}time a job on 10,000 hosts over 1,000", what), large / small, 3,
                   fmt::format("{:.1f} and {:.1f} microseconds", large, small));
  };
  compare("", 0, false);
  compare("shared cores and energy: ", 0, true);
  compare("10 s of input a job: ", 1e10, false);  // thousands of transfers at once
}

const Case engine_outages("engine-outages", outages_case);
const Case activities_hosts("activities-hosts", hosts_case);

}  // namespace
}  // namespace slotsim::bench
