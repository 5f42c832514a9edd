#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "scenario/sections.hpp"

namespace slotsim::scenario {
namespace {

Watts read_watts(const Value& value) {
  Watts watts;
  value.fields([&](Fields& fields) {
    if (const auto idle = fields.required("idle", "the power with no job running")) {
      watts.idle = idle->number(not_negative);
    }
    if (const auto busy = fields.required("busy", "the power with every core busy")) {
      watts.busy = busy->number({.least = watts.idle});
    }
    watts.off = fields.defaulted("off", "0").number(not_negative);
  });
  return watts;
}

void read_speed_steps(const Value& list, SpeedProfile& profile) {
  for (const Value& step : list.items()) {
    if (!step.is(Node::Kind::list) || step.node().children.size() != 2) {
      step.must_be("a pair [time, factor]");
      continue;
    }
    const std::vector<Value> pair = step.items();
    const Range later =
        profile.steps.empty() ? not_negative : Range{.least = profile.steps.back().time, .above_least = true};
    profile.steps.push_back({pair[0].seconds(later), pair[1].number({.most = 1e6})});
    if (const double share = profile.steps.back().factor; share > 0 && share < 1e-6) {
      pair[1].must_be("0, or at least 1e-06");
    }
  }
}

SpeedProfile read_speed_profile(const Value& value) {
  SpeedProfile profile;
  value.fields([&](Fields& fields) {
    if (const auto steps = fields.required("steps", "list [time, factor] pairs")) {
      read_speed_steps(*steps, profile);
    }
    if (const auto period = fields.optional("period")) {
      const double last = profile.steps.empty() ? 0 : profile.steps.back().time;
      profile.period = period->seconds({.least = std::max(last, 1e-3), .above_least = true});
    }
  });
  return profile;
}

void read_host_pattern(Fields& fields, Scenario& scenario, GroupSpec& spec) {
  Host& host = spec.host;
  if (const auto slots = fields.required("slots", "how many slots each host has")) {
    host.slots = static_cast<std::int32_t>(slots->integer(0, limits::slots_per_host));
  }
  host.weight = fields.defaulted("weight", "1").number(factor);
  host.speed = fields.defaulted("speed", "1").number(factor);
  const auto cores = fields.optional("cores");
  host.cores = cores ? static_cast<std::int32_t>(cores->integer(1, limits::slots_per_host)) : host.slots;
  if (const auto labels = fields.optional("labels")) {
    for (const Value& label : labels->entries()) {
      for (const std::string& value : label.texts()) {
        host.labels.emplace_back(label.node().key, value);
      }
    }
  }
  if (const auto resources = fields.optional("resources")) {
    host.resources.resize(scenario.resources.size());
    for_each_resource(*resources, scenario, [&](ResourceId id, const Value& entry) {
      host.resources[id] = read_quantity(entry, scenario.resources[id]);
      if (const std::string fault = capacity_fault(scenario.resources[id], host.resources[id]); !fault.empty()) {
        entry.fault(fault);
      }
    });
  }
  if (const auto watts = fields.optional("watts")) {
    spec.group.watts = read_watts(*watts);
  }
  if (const auto profile = fields.optional("speed_profile")) {
    spec.group.speed_profile = read_speed_profile(*profile);
    for (const SpeedProfile::Step& step : spec.group.speed_profile.steps) {
      host.peak_factor = std::max(host.peak_factor, step.factor);
    }
  }
}

void read_group(Fields& fields, Scenario& scenario, std::set<std::string>& names, GroupSpec& spec) {
  spec.place = fields.place();
  if (const auto name = fields.required("name", "each host group has one")) {
    spec.group.name = name->text();
    if (spec.group.name.find('|') != std::string::npos || spec.group.name == "(none)") {
      name->must_be("free of '|' and other than '(none)', which job files give a meaning");
    } else if (!names.insert(spec.group.name).second) {
      name->fault(fmt::format("two host groups are named '{}'", spec.group.name));
    }
  }
  if (const auto count = fields.optional("count")) {
    spec.auto_count = count->node().text == "auto";
    spec.count = spec.auto_count ? 0 : count->integer(0, limits::hosts);
  }
  read_host_pattern(fields, scenario, spec);
  if (const auto cost = fields.optional("cost")) {
    spec.cost = cost->number(not_negative);
  }
}

void read_host_file(Fields& fields, const Scenario& scenario, HostFileSpec& spec) {
  spec.place = fields.place();
  if (const auto file = fields.required("file", "name a file, or make 'hosts' a list of groups ('- {name: ...}')")) {
    spec.options.file = file->file();
  }
  spec.options.text = read_text_options(fields);
  spec.options.resources = scenario.resources;
  spec.options.multi_host = scenario.rules.multi_host;
  spec.options.units = read_units(fields);
  if (const auto columns = fields.optional("columns")) {
    columns->fields([&](Fields& mapping) {
      for (const char* native : {"name", "slots", "weight", "speed", "cores", "group"}) {
        if (const auto column = mapping.optional(native)) {
          spec.options.columns[native] = column->text();
        }
      }
      if (const auto resources = mapping.optional("resources")) {
        spec.options.resource_columns = read_resource_columns(*resources, scenario);
      }
    });
  }
  if (const auto pool = fields.optional("pool")) {
    spec.pool = pool->flag();
  }
  if (const auto speed = fields.optional("reference_speed")) {
    spec.reference_flops = speed->flops();
  }
  if (const auto storage = fields.optional("storage")) {
    spec.storage = storage->text();
  }
  if (const auto label = fields.optional("group_by")) {
    spec.group_by = label->text();
  }
  if (const auto every = fields.optional("every")) {
    spec.every = every->integer(1, limits::hosts);
  }
  if (const auto limit = fields.optional("limit")) {
    spec.limit = limit->integer(0, limits::hosts);
  }
  if (const auto shuffle = fields.optional("shuffle")) {
    spec.shuffle = shuffle->flag();
  }
}

}  // namespace

HostsSpec read_hosts(const Value& hosts, Scenario& scenario) {
  if (hosts.is(Node::Kind::map)) {
    HostFileSpec spec;
    hosts.fields([&](Fields& fields) { read_host_file(fields, scenario, spec); });
    return spec;
  }
  std::vector<GroupSpec> groups;
  if (hosts.node().children.empty()) {
    hosts.must_be("a list of groups such as {name: node, count: 8, slots: 4}, or {file: ...}");
    return groups;
  }
  std::set<std::string> names;
  for (const Value& group : hosts.items()) {
    group.fields([&](Fields& fields) { read_group(fields, scenario, names, groups.emplace_back()); });
  }
  return groups;
}

}  // namespace slotsim::scenario
