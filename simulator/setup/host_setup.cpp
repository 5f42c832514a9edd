#include "setup/host_setup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "input/text/words.hpp"
#include "model/limits.hpp"
#include "model/suggestion.hpp"
#include "setup/platform_resources.hpp"
#include "setup/steps.hpp"
#include "workload/shuffle.hpp"

namespace slotsim::setup {
namespace {

using scenario::GroupSpec;

// With several `auto` groups, the adversary takes the one with the fewest slots, as in the proof of Corollary 1.
const GroupSpec* adversary_group(const scenario::Scenario& scenario) {
  const GroupSpec* chosen = nullptr;
  if (const auto* groups = std::get_if<std::vector<GroupSpec>>(&scenario.hosts)) {
    for (const GroupSpec& group : *groups) {
      if (group.auto_count && group.host.slots > 0 && (chosen == nullptr || group.host.slots < chosen->host.slots)) {
        chosen = &group;
      }
    }
  }
  return chosen;
}

std::int64_t count_of_group(const GroupSpec& group, const scenario::Scenario& scenario, InputFiles& files) {
  if (!group.auto_count) {
    return group.count.value_or(1);
  }
  if (const auto* adversary = std::get_if<workload::AdversarySpec>(&scenario.jobs)) {
    return &group == adversary_group(scenario) ? workload::adversary_hosts_needed(*adversary, group.host.slots) : 1;
  }
  auto left = static_cast<std::int64_t>(files.graph(std::get<scenario::GraphSpec>(scenario.jobs).file)->columns);
  for (const GroupSpec& other : std::get<std::vector<GroupSpec>>(scenario.hosts)) {
    left -= other.count.value_or(1);
  }
  return std::max<std::int64_t>(left, 0);
}

// Group "a" with a count makes "a-0", which a group without one may be called too.
void check_host_names(const std::vector<GroupSpec>& groups, const Instance& instance) {
  std::unordered_map<std::string_view, const GroupSpec*> group_named;
  for (const GroupSpec& group : groups) {
    if (group.group.name.find('-') != std::string::npos) {
      group_named[group.group.name] = &group;
    }
  }
  for (const Host& host : instance.hosts) {
    const auto clash = group_named.find(host.name);
    if (clash != group_named.end() && clash->second != &groups[host.group]) {
      throw InputError(clash->second->place, fmt::format("'{}' is also the name of a host of group '{}'", host.name,
                                                         groups[host.group].group.name));
    }
  }
}

void add_listed_hosts(const scenario::Scenario& scenario, InputFiles& files, Instance& instance) {
  const auto& groups = std::get<std::vector<GroupSpec>>(scenario.hosts);
  std::vector<std::int64_t> counts;
  std::int64_t total = 0;
  for (const GroupSpec& group : groups) {
    total += counts.emplace_back(count_of_group(group, scenario, files));
    if (total > limits::hosts) {
      throw InputError(group.place, fmt::format("this makes {} hosts, past the limit of {}", total, limits::hosts));
    }
  }
  instance.hosts.reserve(total);
  for (std::uint32_t id = 0; id < groups.size(); ++id) {
    const std::string& name = instance.groups.emplace_back(groups[id].group).name;
    for (std::int64_t number = 0; number < counts[id]; ++number) {
      Host& host = instance.hosts.emplace_back(groups[id].host);
      host.name = groups[id].count ? fmt::format("{}-{}", name, number) : name;
      host.group = id;
    }
  }
  check_host_names(groups, instance);
}

void group_by_label(const scenario::HostFileSpec& spec, Instance& instance) {
  std::vector<HostGroup> groups;
  std::unordered_map<std::string, std::uint32_t> group_named;
  for (Host& host : instance.hosts) {
    const std::vector<std::string_view> values = host.label_values(spec.group_by);
    const auto [entry, is_new] =
        group_named.try_emplace(values.empty() ? "(other)" : fmt::format("{}", fmt::join(values, "+")), groups.size());
    if (is_new) {
      groups.push_back({.name = entry->first});
    }
    host.group = entry->second;
  }
  if (groups.size() == 1 && instance.hosts.front().label(spec.group_by) == nullptr) {
    std::vector<std::string> labels;
    for (const auto& label : instance.hosts.front().labels) {
      labels.push_back(label.first);
    }
    throw InputError(spec.place, fmt::format("'group_by': no host has the label '{}'{}", spec.group_by,
                                             did_you_mean(spec.group_by, labels)));
  }
  instance.groups = std::move(groups);
}

void take_table(const scenario::HostFileSpec& spec, const HostTable& table, std::uint64_t seed, Problem& problem) {
  Instance& instance = problem.instance;
  for (std::size_t row = 0; row < table.hosts.size() && std::ssize(instance.hosts) < spec.limit.value_or(limits::hosts);
       row += spec.every) {
    instance.hosts.push_back(table.hosts[row]);
  }
  instance.groups = table.groups;
  if (!spec.group_by.empty()) {
    group_by_label(spec, instance);
  }
  if (spec.shuffle) {
    workload::shuffle(instance.hosts, Random(stream_seed(seed, "host order")));
    problem.facts.notes.emplace_back("The hosts are in a random order, another for each seed.");
  }
}

// Those of the closed partitions that some job names with no other to go to: they were up when it ran.
std::set<std::string> partitions_needed(const input::Trace& trace, const std::set<std::string>& closed) {
  std::set<std::string> needed;
  std::vector<std::string_view> names;
  const auto take = [&](const std::string& cell) {
    input::split(cell, "|", names);
    if (std::ranges::all_of(names, [&](std::string_view name) { return closed.contains(std::string(name)); })) {
      needed.insert(names.begin(), names.end());
    }
  };
  for (const input::Constraint& constraint : trace.constraints) {
    take(constraint.hosts);
    for (std::size_t label = 0; label < trace.labels.size(); ++label) {
      if (const std::string key = name_key(trace.labels[label]);
          key == "partition" || key == "name" || key == "group") {
        take(constraint.label_values[label]);
      }
    }
  }
  return needed;
}

}  // namespace

std::shared_ptr<const input::HostFile> host_file_of(const scenario::Scenario& scenario, input::HostFileOptions options,
                                                    InputFiles& files) {
  auto content = files.hosts(options);
  const auto* trace = std::get_if<input::TraceOptions>(&scenario.jobs);
  if (trace != nullptr && !content->closed_partitions.empty()) {
    options.needed_partitions = partitions_needed(*files.trace(*trace), content->closed_partitions);
    content = files.hosts(options);
  }
  if (content->table.hosts.empty()) {
    throw InputError({options.file}, "none of the file's nodes is in a partition that is up");
  }
  return content;
}

PlatformNeeds add_hosts(const scenario::Scenario& scenario, InputFiles& files, Problem& problem) {
  Instance& instance = problem.instance;
  const auto* spec = std::get_if<scenario::HostFileSpec>(&scenario.hosts);
  if (spec == nullptr) {
    add_listed_hosts(scenario, files, instance);
    return {
        std::ranges::any_of(instance.groups, [](const HostGroup& group) { return !group.speed_profile.steps.empty(); }),
        std::ranges::any_of(instance.groups, [](const HostGroup& group) { return group.watts.has_value(); })};
  }
  const std::string& file = spec->options.file;
  if (!input::is_platform_file(file)) {
    if (spec->pool || spec->reference_flops || !spec->storage.empty()) {
      throw InputError(spec->place, "'pool', 'reference_speed' and 'storage' are for a SimGrid platform file");
    }
    const auto content = host_file_of(scenario, spec->options, files);
    take_table(*spec, content->table, scenario.seed, problem);
    std::ranges::copy(content->warnings, std::back_inserter(problem.facts.warnings));
    return {};
  }
  if (spec->options.text != input::TextOptions{} || !spec->options.columns.empty()) {
    throw InputError(spec->place,
                     "'encoding', 'delimiter' and 'decimal' do not apply to a platform file, nor does any key of "
                     "'columns' but 'resources'");
  }
  const auto platform = files.platform(file, spec->pool, spec->reference_flops);
  take_table(*spec, with_resources(*platform, spec->options, problem.facts.warnings), scenario.seed, problem);
  std::ranges::copy(platform->warnings, std::back_inserter(problem.facts.warnings));
  instance.platform = {.file = file,
                       .reference_flops = platform->reference_flops,
                       .pooled = spec->pool,
                       .storage_host = spec->storage.empty() ? platform->storage_host : spec->storage};
  return {platform->has_speed_profiles, platform->has_watts};
}

std::int32_t adversary_slots(const scenario::Scenario& scenario, const std::vector<Host>& hosts) {
  if (const GroupSpec* group = adversary_group(scenario)) {
    return group->host.slots;
  }
  std::int32_t fewest = 0;
  for (const Host& host : hosts) {
    fewest = host.slots > 0 && (fewest == 0 || host.slots < fewest) ? host.slots : fewest;
  }
  if (fewest == 0) {
    throw InputError(scenario.place_of("hosts"), "the adversary needs hosts that have slots");
  }
  return fewest;
}

}  // namespace slotsim::setup
