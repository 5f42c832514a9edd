// A checked scenario: what the YAML says, before any file that it names is read.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "input/hosts/host_file.hpp"
#include "input/jobs/trace.hpp"
#include "model/instance.hpp"
#include "policies/policy_spec.hpp"
#include "scenario/document.hpp"
#include "scenario/study_spec.hpp"
#include "workload/adversary.hpp"
#include "workload/failures.hpp"
#include "workload/generator.hpp"
#include "workload/kd_graph.hpp"

namespace slotsim::scenario {

struct GroupSpec {
  HostGroup group{};
  Host host{};                          // the pattern of its hosts
  std::optional<std::int64_t> count{};  // absent: one host, with the group's name
  bool auto_count = false;
  std::optional<double> cost{};  // of one host, for a plan
  Place place{};
};

struct HostFileSpec {
  input::HostFileOptions options{};
  bool pool = false;
  std::optional<double> reference_flops{};
  std::string storage{};
  std::string group_by{};
  std::int64_t every = 1;
  std::optional<std::int64_t> limit{};
  bool shuffle = false;
  Place place{};
};

// The keys of a trace that depend on the seed. They are no part of its options, so that a sweep reads the file once.
struct TraceVariation {
  bool shuffle = false;
  std::optional<double> fill_to{};
  Place fill_place{};
  double jitter = 0;

  [[nodiscard]] bool is_random() const { return shuffle || fill_to || jitter > 0; }
};

struct GraphSpec {
  std::string file{};
  std::optional<std::int64_t> draw{};
  workload::Timing timing{};
};

using HostsSpec = std::variant<std::vector<GroupSpec>, HostFileSpec>;
using JobsSpec =
    std::variant<workload::Generator, workload::KdGraph, workload::AdversarySpec, GraphSpec, input::TraceOptions>;

struct Scenario {
  std::string name{};
  std::uint64_t seed = 1;
  Rules rules{};                // but for `execution`, which depends on the hosts and jobs
  bool ignores_queues = false;  // `when_full: reject` beside a `queue`, as in a sweep over both ways
  std::optional<Execution> execution{};
  std::optional<bool> energy{};
  std::optional<RackNetwork> network{};
  workload::Failures failures{};
  std::vector<Resource> resources{};
  HostsSpec hosts{};
  JobsSpec jobs{};
  TraceVariation variation{};
  std::vector<policies::PolicySpec> policies{};
  double optimum_effort = 1;
  std::optional<SweepSpec> sweep{};
  std::optional<PlanSpec> plan{};

  Node resolved{};                         // with defaults and absolute paths: it gives this scenario again
  std::vector<std::string> input_files{};  // every file that it names
  std::vector<std::string> warnings{};

  // Of a top-level key, or else of the scenario.
  [[nodiscard]] Place place_of(const std::string& key) const;
};

// A scenario file with the --set flags applied, not yet checked.
struct Source {
  std::string file;
  Node document{};
};

[[nodiscard]] Source load_source(const std::string& file, const std::vector<std::string>& assignments = {});

// Throws an InputError that lists every fault, one a line. `keys_asked` gains each key that was looked for.
[[nodiscard]] Scenario read_scenario(Source source, std::set<std::string>* keys_asked = nullptr);

}  // namespace slotsim::scenario
