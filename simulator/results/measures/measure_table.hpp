// The one table of measures. The terminal, summary.json, sweeps and the page all follow from it, so a new measure is an
// entry at the end of the table in measure_table.cpp, and a line in docs/results.md.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "results/measures/waits.hpp"
#include "results/run_result.hpp"

namespace slotsim::results {

enum class Unit : std::uint8_t { number, share, ratio, seconds, joules, flag, factor };

// Where summary.json has a run's figure.
enum class Scope : std::uint8_t {
  policy,    // with each policy; null where it has none
  optimum,   // in each policy's `optimum`, without the "optimum_" of its name
  own,       // with the policies that report it
  instance,  // among the facts of the instance
};

// What a schedule did to all jobs, or to those of one class.
struct JobSample {
  Measures measures{};
  Waits waits{};
  double busy = 0;  // slots, or slot-seconds in the measured time
  double busy_completed = 0;
  double available = 0;
};

struct Subject {
  const PolicyResult& policy;
  const InstanceFacts& facts;
  ResourceId resource = 0;
};

// What decides the columns of a run's table.
struct RunTraits {
  bool horizon = false;
  bool queue = false;
  bool failures = false;
  bool utilization_is_value = false;  // and the optimum is exact, or absent; only then does it bound utilization
  bool values_differ = false;
  bool has_optimum = false;
};

// A measure's column in the table of a run. One in which no policy has a figure is left out.
struct Column {
  int position = 0;  // from the left; 0: it has none
  std::string heading{};
  bool (*shown)(const RunTraits&) = nullptr;  // null: always
};

using Figure = std::optional<double>;

struct Measure {
  std::string name{};   // in files. One with the part "*" stands for a measure of each resource
  std::string title{};  // in sentences
  Unit unit = Unit::number;
  int better = 0;  // 1: higher is better; -1: lower is; 0: policies are not compared by it
  Scope scope = Scope::policy;
  // One of these two. The first makes it a measure of each job class too.
  Figure (*of_jobs)(const JobSample&) = nullptr;
  Figure (*of_run)(const Subject&) = nullptr;
  Column column{};
  bool ignores_rejections = false;  // turning jobs away improves it

  // Set by `measures_for`.
  std::vector<std::string> path{};  // the keys that lead to it in a policy's entry of summary.json
  std::optional<ResourceId> resource{};
};

using MeasureList = std::vector<Measure>;

// Version 0.1.0 had this many. Their columns keep their places in CSV files, and later ones go at the end of the row.
inline constexpr std::size_t first_measures = 28;

// The table's measures in order. Neighbours that are of each resource are repeated together for each of these.
[[nodiscard]] MeasureList measures_for(const std::vector<std::string>& resources = {});
[[nodiscard]] MeasureList measures_of_run(const InstanceFacts& facts);
// Null if there is none of this name.
[[nodiscard]] const Measure* find_measure(const MeasureList& measures, std::string_view name);

[[nodiscard]] Figures figures_of(const JobSample& jobs);
// `measures` must be those for `facts`.
[[nodiscard]] Figures figures_of(const MeasureList& measures, const PolicyResult& policy, const InstanceFacts& facts);

}  // namespace slotsim::results
