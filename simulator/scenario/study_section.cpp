#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <set>

#include <cmath>
#include "input/text/quantities.hpp"
#include "scenario/sections.hpp"

namespace slotsim::scenario {
namespace {

using PathReader = std::function<void(const std::string& path, const Value& value)>;

// {hosts: {a: {count: x}}} is {hosts.a.count: x}; --set makes the first of the two.
void for_each_path(const Value& map, const std::string& prefix, const PathReader& read) {
  for (const Value& entry : map.entries()) {
    const std::string path = prefix + entry.node().key;
    if (entry.is(Node::Kind::map) && !entry.node().children.empty()) {
      for_each_path(entry, path + ".", read);
    } else {
      read(path, entry);
    }
  }
}

bool names_a_file(const std::string& key) {
  static const std::set<std::string> keys{"file", "library", "history", "python", "plugin", "shares", "cancelled"};
  return keys.contains(key);
}

// Absolute paths let the resolved scenario work from any folder. A file that is not there is the grid check's to find.
void resolve_files(const Value& value, const std::string& key, const Reading& reading) {
  if (value.is(Node::Kind::map)) {
    for (const Value& entry : value.entries()) {
      resolve_files(entry, entry.node().key, reading);
    }
  } else if (value.is(Node::Kind::list)) {
    for (const Value& item : value.items()) {
      resolve_files(item, "", reading);
    }
  } else if (std::error_code error;
             names_a_file(key) && std::filesystem::is_regular_file(reading.folder / value.node().text, error)) {
    static_cast<void>(value.file());
  }
}

Axis read_axis(const std::string& path, const Value& list, const Reading& reading) {
  Axis axis{.path = path};
  const std::string top = path.substr(0, path.find('.'));
  if (top == "seed" || top == "name" || top == "sweep" || top == "plan") {
    list.fault(fmt::format("a sweep cannot vary '{}'{}", top, top == "seed" ? "; 'seeds' says how many it runs" : ""));
  }
  if (!list.is(Node::Kind::list) || list.node().children.empty()) {
    list.must_be("a list of the values to try, such as [20, 40, 80]");
    return axis;
  }
  std::set<std::string> seen;
  for (const Value& item : list.items()) {
    resolve_files(item, path.substr(path.rfind('.') + 1), reading);
    if (!seen.insert(to_line(item.node())).second) {
      item.fault(fmt::format("'{}' has the value {} twice", path, to_line(item.node())));
    }
    axis.values.push_back(item.node());
  }
  return axis;
}

// A later path that holds an earlier one would undo it.
void check_overlap(const std::string& path, const Value& value, const std::vector<Axis>& earlier) {
  for (const Axis& axis : earlier) {
    if (axis.path == path) {
      value.fault(fmt::format("'{}' is varied twice", path));
    } else if (axis.path.starts_with(path + ".")) {
      value.fault(fmt::format("'{}' would replace '{}'; list it first", path, axis.path));
    }
  }
}

std::int64_t read_seeds(Fields& fields, std::uint64_t first, std::int64_t most) {
  const Value value = fields.defaulted("seeds", "20");
  const std::int64_t seeds = value.integer(1, most);
  if (first > static_cast<std::uint64_t>(std::numeric_limits<std::int64_t>::max() - 2 * seeds)) {
    value.fault("these seeds would pass the largest one; lower 'seed'");
  }
  return seeds;
}

void read_sweep(Fields& fields, std::uint64_t first_seed, SweepSpec& sweep) {
  if (const auto vary = fields.optional("vary")) {
    for_each_path(*vary, "", [&](const std::string& path, const Value& list) {
      check_overlap(path, list, sweep.axes);
      sweep.axes.push_back(read_axis(path, list, fields.reading()));
    });
  }
  sweep.seeds = read_seeds(fields, first_seed, limits::sweep_runs);
  auto runs = static_cast<double>(sweep.seeds);
  for (const Axis& axis : sweep.axes) {
    runs *= static_cast<double>(axis.values.size());
  }
  if (runs > limits::sweep_runs) {
    fields.fault(fmt::format("this sweep has {:.0f} runs (settings x seeds), past the limit of {}; split it", runs,
                             limits::sweep_runs));
  }
  if (const auto baseline = fields.optional("baseline")) {
    sweep.baseline = baseline->text();
    sweep.baseline_place = baseline->place();
  }
  if (const auto measure = fields.optional("measure")) {
    sweep.measure = measure->text();
    sweep.measure_place = measure->place();
  }
}

// Whole numbers, or sizes. A wide range of sizes is narrowed to whole MiB, which the plan then steps by.
void read_resource_range(const Value& from, const Value& to, VariedCapacity& varied) {
  constexpr std::int64_t most = 1'000'000'000'000'000;  // a double holds every whole number up to here
  constexpr double mebibyte = 1 << 20;
  const auto has_unit = [](const Value& end) { return !input::parse_number(end.node().text); };
  if (!has_unit(from) && !has_unit(to)) {
    varied.least = from.integer(0, most);
    varied.most = to.integer(varied.least, most);
    return;
  }
  const double low = from.bytes();
  const double high = to.bytes();
  if (high < low || high > most) {
    to.must_be("a size from the start of the range up to 1PB");
    return;
  }
  const double step = high - low >= 16 * mebibyte ? mebibyte : 1;
  varied.least = std::llround(std::ceil(low / step) * step);
  varied.most = std::max<std::int64_t>(std::llround(std::floor(high / step) * step), varied.least);
}

void read_capacity_range(const Value& range, VariedCapacity& varied) {
  if (!range.is(Node::Kind::list) || range.node().children.size() != 2) {
    range.must_be("the least and the most to try, such as [1, 500]");
    return;
  }
  const std::vector<Value> ends = range.items();
  if (varied.path.substr(0, varied.path.rfind('.')).ends_with(".resources")) {
    read_resource_range(ends[0], ends[1], varied);
    return;
  }
  const std::int64_t limit = varied.path.ends_with(".count") ? limits::hosts : limits::slots_per_host;
  varied.least = ends[0].integer(0, limit);
  varied.most = ends[1].integer(varied.least, limit);
}

void read_varied_capacities(Fields& fields, PlanSpec& plan) {
  const auto vary = fields.required("vary", "name a group's count, slots or resource, such as hosts.a100.count");
  if (vary && vary->is(Node::Kind::map)) {
    for_each_path(*vary, "", [&](const std::string& path, const Value& range) {
      read_capacity_range(range, plan.vary.emplace_back(VariedCapacity{.path = path, .at = range.node().key_at}));
    });
    if (const auto range = fields.optional("range")) {
      range->fault("'vary' already gives each path its range; remove 'range'");
    }
  } else if (const auto range = fields.required("range", "the least and the most to try, such as [1, 500]");
             range && vary) {
    for (const std::string& path : vary->texts()) {
      read_capacity_range(*range, plan.vary.emplace_back(VariedCapacity{.path = path, .at = vary->node().at}));
    }
  }
  if (vary && !vary->is(Node::Kind::text) && !vary->is(Node::Kind::empty) && vary->node().children.empty()) {
    vary->fault("'vary' needs a path, such as hosts.a100.count");
  }
}

void read_target(Fields& fields, std::vector<TargetSpec>& targets) {
  const auto job_class = fields.optional("class");
  const std::string name = job_class ? job_class->text() : "";
  const std::size_t before = targets.size();
  for (const std::string measure : {"rejection_rate", "mean_wait", "p95_wait", "max_wait"}) {
    if (const auto most = fields.optional(measure)) {
      const double at_most = measure == "rejection_rate" ? most->number({.most = 1}) : most->seconds();
      targets.push_back({measure, name, at_most, most->place()});
    }
  }
  if (targets.size() == before) {
    fields.fault("a target needs rejection_rate, mean_wait, p95_wait or max_wait, as in {rejection_rate: 0.01}");
  }
}

void read_plan(Fields& fields, std::uint64_t first_seed, PlanSpec& plan) {
  constexpr std::int64_t most_seeds = 10'000;
  read_varied_capacities(fields, plan);
  if (const auto target = fields.required("target", "say what must hold, such as {rejection_rate: 0.01}")) {
    const bool is_list = target->is(Node::Kind::list) && !target->node().children.empty();
    for (const Value& one : is_list ? target->items() : std::vector{*target}) {
      one.fields([&](Fields& own) { read_target(own, plan.targets); });
    }
  }
  plan.seeds = read_seeds(fields, first_seed, most_seeds);
  plan.proof_trials = fields.defaulted("proof_trials", "200").integer(0, limits::sweep_runs);
}

}  // namespace

void read_studies(Fields& top, Scenario& scenario) {
  if (const auto sweep = top.optional("sweep")) {
    sweep->fields([&](Fields& fields) { read_sweep(fields, scenario.seed, scenario.sweep.emplace(SweepSpec{})); });
  }
  if (const auto plan = top.optional("plan")) {
    plan->fields([&](Fields& fields) { read_plan(fields, scenario.seed, scenario.plan.emplace(PlanSpec{})); });
  }
}

}  // namespace slotsim::scenario
