// The study of docs/packing.md: what its policies allocate, and the time that they take.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>
#include <string>
#include <tuple>
#include <vector>

#include "engine/simulate.hpp"
#include "policies/registry.hpp"
#include "setup/problem.hpp"
#include "support/worker.hpp"
#include "tests/bench/bench.hpp"
#include "tests/helpers/files.hpp"

namespace slotsim::bench {
namespace {

const std::string gpu_nodes = "alibaba/openb_node_list_gpu_node.csv";

// In percent of the GPUs.
struct Allocated {
  double at_full_load = 0;
  double at_end = 0;
};

struct PodList {
  const char* name;
  Allocated published_fgd;
  double published_dot_product;
};

constexpr std::array<PodList, 3> pod_lists{
    {{"default", {95.23, 95.39}, 90.85}, {"gpuspec33", {87.84, 94.55}, 89.14}, {"gpushare60", {91.25, 91.40}, 87.11}}};

class GpuStudy {
 public:
  GpuStudy(const std::string& nodes, const PodList& list, int seed, setup::InputFiles& files)
      : scenario_(scenario::read_scenario(scenario::load_source(
            testing::source_file("scenarios/studies/gpu-packing.yaml"),
            {"sweep=null", fmt::format("seed={}", seed), "hosts.file=" + nodes,
             "jobs.file=" + testing::public_data(fmt::format("alibaba/openb_pod_list_{}.csv", list.name))}))),
        problem_(setup::build_problem(scenario_, files)) {}

  [[nodiscard]] double seconds_a_job(const std::string& label) const {
    return measure([&] { std::ignore = simulate(label); }, 5).seconds /
           static_cast<double>(problem_.instance.jobs.size());
  }

  [[nodiscard]] Allocated allocated(const std::string& label) const {
    support::Worker worker([&](support::Outbox& outbox) { outbox.send(allocated_by(simulate(label))); });
    Allocated result;
    worker.receive(result);
    worker.finish();
    return result;
  }

 private:
  [[nodiscard]] Schedule simulate(const std::string& label) const {
    const auto mix = [&](const policies::PolicySpec&) { return problem_.history_demands.at(""); };
    const policies::PolicyInputs inputs{problem_.instance, problem_.demand_stats, scenario_.seed, {}, mix, false};
    const auto briefed =
        policies::make_policy(*std::ranges::find(scenario_.policies, label, &policies::PolicySpec::label), inputs);
    return engine::simulate(problem_.instance, briefed->policy(),
                            {.resource_aware = dynamic_cast<ResourceAware*>(&briefed->policy())});
  }

  [[nodiscard]] Allocated allocated_by(const Schedule& schedule) const {
    const Instance& instance = problem_.instance;
    double gpus = 0;
    for (const Host& host : instance.hosts) {
      gpus += host.resources[*instance.rules.objective_resource];
    }
    Allocated percent;
    double arrived = 0;
    for (JobId job = 0; job < instance.jobs.size(); ++job) {
      arrived += instance.size(job);
      percent.at_end += schedule.placements[job].host == no_host ? 0 : 100 * instance.size(job) / gpus;
      percent.at_full_load = arrived <= gpus ? percent.at_end : percent.at_full_load;
    }
    return percent;
  }

  scenario::Scenario scenario_;
  setup::Problem problem_;
};

bool has_pod_lists() {
  if (!testing::has_public_data()) {
    fmt::print("skipped: SLOTSIM_DATA must name the folder that has {}\n", gpu_nodes);
  }
  return testing::has_public_data();
}

std::string ten_times_the_nodes() {
  std::istringstream lines(testing::read_file(testing::public_data(gpu_nodes)));
  std::string text;
  std::getline(lines, text);
  for (std::string line; std::getline(lines, line);) {
    for (int copy = 0; copy < 10; ++copy) {
      text += fmt::format("\n{}-{}", copy, line);
    }
  }
  return text + "\n";
}

void packing_speed() {
  if (!has_pod_lists()) {
    return;
  }
  const testing::Scratch scratch;
  const std::string more_nodes = scratch.write("nodes.csv", ten_times_the_nodes());
  setup::InputFiles files;
  for (const PodList& list : pod_lists) {
    const GpuStudy study(testing::public_data(gpu_nodes), list, 1, files);
    const GpuStudy large(more_nodes, list, 1, files);
    const double first_fit = study.seconds_a_job("first-fit");
    for (const char* label : {"fgd", "fgd-learned", "least-stranding", "least-stranding-learned"}) {
      const double own = study.seconds_a_job(label);
      const double on_large = large.seconds_a_job(label);
      expect_at_most(fmt::format("{}, {}: time over first-fit's", label, list.name), own / first_fit, 20,
                     fmt::format("{:.0f} and {:.0f} ns a job", own * 1e9, first_fit * 1e9));
      expect_at_most(fmt::format("{}, {}: time a job on 10 times the hosts", label, list.name), on_large / own, 3,
                     fmt::format("{:.0f} and {:.0f} ns", on_large * 1e9, own * 1e9));
    }
  }
}

void compare_with_published(const PodList& list, setup::InputFiles& files) {
  constexpr int seeds = 10;
  const std::array labels{"fgd", "dot-product", "least-stranding", "least-stranding-learned"};
  std::array<Allocated, labels.size()> means{};
  for (int seed = 1; seed <= seeds; ++seed) {
    const GpuStudy study(testing::public_data(gpu_nodes), list, seed, files);
    for (std::size_t at = 0; at < labels.size(); ++at) {
      const Allocated own = study.allocated(labels.at(at));
      means.at(at).at_full_load += own.at_full_load / seeds;
      means.at(at).at_end += own.at_end / seeds;
    }
  }
  for (std::size_t at = 0; at < labels.size(); ++at) {
    const Allocated& own = means.at(at);
    const std::string what = fmt::format("{}, {}: points ", labels.at(at), list.name);
    const std::string detail = fmt::format("{:.2f}% at full load, {:.2f}% at the end", own.at_full_load, own.at_end);
    if (at < 2) {
      const double published = at == 0 ? list.published_fgd.at_end : list.published_dot_product;
      expect_at_most(what + "from the published figure", std::abs(own.at_end - published), at == 0 ? 0.3 : 0.5, detail);
    } else {
      const Allocated& fgd = list.published_fgd;
      expect_at_least(what + "above published FGD",
                      std::min(own.at_full_load - fgd.at_full_load, own.at_end - fgd.at_end), at == 2 ? 0.8 : 0.5,
                      detail);
    }
  }
}

void packing_quality() {
  if (!has_pod_lists()) {
    return;
  }
  setup::InputFiles files;
  for (const PodList& list : pod_lists) {
    compare_with_published(list, files);
  }
}

const Case packing_speed_case("packing-speed", packing_speed);
const Case packing_quality_case("packing-quality", packing_quality);

}  // namespace
}  // namespace slotsim::bench
