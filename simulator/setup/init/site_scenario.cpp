#include "setup/init/site_scenario.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "model/limits.hpp"
#include "model/number_text.hpp"
#include "setup/init/slurm_queue.hpp"
#include "setup/init/unmodelled.hpp"
#include "setup/log_checks.hpp"

namespace slotsim::setup {
namespace {

YamlEntries entries_of_names(const std::map<std::string, std::string>& names) {
  YamlEntries entries;
  for (const auto& [key, name] : names) {
    entries.emplace_back(key, yaml_name(name));
  }
  return entries;
}

// `columns` and `units`, of jobs or of hosts.
template <typename Options>
void write_mappings(const Options& options, const std::map<std::string, std::string>& labels, Draft& draft) {
  YamlEntries columns = entries_of_names(options.columns);
  YamlEntries resources;
  for (const auto& [name, factors] : options.resource_columns) {
    resources.emplace_back(name, factors.size() == 1 ? yaml_name(factors.front()) : yaml_list(factors));
  }
  if (!resources.empty()) {
    columns.emplace_back("resources", yaml_map(resources));
  }
  if (!columns.empty()) {
    draft.comment("These columns are guessed from their names. Check them.", 2);
  }
  if (!labels.empty()) {
    columns.emplace_back("requires", yaml_map(entries_of_names(labels)));
  }
  if (!columns.empty()) {
    draft.line("  columns: " + yaml_map(columns));
  }
  if (!options.units.empty()) {
    draft.line("  units: " + yaml_map({options.units.begin(), options.units.end()}));
  }
}

class SiteWriter {
 public:
  SiteWriter(const Site& site, Draft& draft, Findings& findings) : site_(site), draft_(draft), findings_(findings) {}

  void write() const {
    write_model();
    draft_.gap();
    write_hosts();
    draft_.gap();
    if (files_.log.empty()) {
      write_made_up_jobs();
    } else {
      write_log();
    }
    draft_.gap();
    write_rules();
    write_unmodelled();
  }

 private:
  void write_model() const {
    const input::TraceOptions& jobs = site_.jobs;
    draft_.comment("Written by 'slotsim init'. Run it with 'slotsim run', and ask what if with --set, as in:");
    draft_.comment(fmt::format("{}--set jobs.{}", more_hosts(), files_.log.empty() ? "count=5000" : "rate_factor=1.2"),
                   0, "  ");
    if (jobs.needs_durations) {
      draft_.line("capacity: concurrent");
      draft_.line("when_full: queue");
    } else {
      draft_.line("capacity: horizon", "the jobs have no run times, so a used slot stays used");
    }
    if (jobs.multi_host) {
      draft_.line("multi_host: true", "a job may span hosts");
    }
    YamlEntries resources;
    for (const Resource& resource : jobs.resources) {
      resources.emplace_back(resource.name, resource.has_devices() ? "devices" : "amount");
    }
    if (!resources.empty()) {
      draft_.line("resources: " + yaml_map(resources));
    }
    if (files_.platform.empty() && jobs.needs_durations &&
        std::ranges::any_of(site_.trace.details.input_bytes, [](double bytes) { return bytes > 0; })) {
      draft_.line("network: {host_bandwidth: 10Gbps}", "a guess, since the jobs have input data");
    }
    for (const std::string& remark : site_.remarks) {
      draft_.comment(remark);
    }
  }

  [[nodiscard]] std::string more_hosts() const {
    const std::vector<NodeGroup>& groups = site_.grouped.groups;
    if (groups.empty()) {
      return "";
    }
    const NodeGroup& largest =
        *std::ranges::max_element(groups, {}, [](const NodeGroup& group) { return group.nodes.size(); });
    return fmt::format("--set hosts.{}.count={} ", largest.name, largest.nodes.size() + (largest.nodes.size() + 3) / 4);
  }

  void write_hosts() const {
    if (site_.hosts.file.empty()) {
      write_pool();
    } else if (site_.grouped.groups.empty()) {
      draft_.line("hosts:");
      draft_.line("  file: " + draft_.path(site_.hosts.file));
      write_mappings(site_.hosts, {}, draft_);
    } else {
      const auto slots = site_.hosts.columns.find("slots");
      draft_.line("hosts:", fmt::format("from {}; slots are {}", cited({site_.hosts.file}),
                                        files_.host_table.empty()            ? "CPUs"
                                        : slots == site_.hosts.columns.end() ? "as there"
                                                                             : "its column " + slots->second));
      write_groups(site_.grouped, site_.jobs.resources, draft_);
    }
  }

  void write_pool() const {
    const std::optional<input::StatedSize> stated = input::stated_size(files_.log, site_.trace.format);
    const std::int64_t largest = std::ranges::max(site_.trace.jobs, {}, &Job::slots).slots;
    // MaxNodes may count nodes of several processors.
    const bool is_stated = stated && (stated->key != "MaxNodes" || stated->size >= largest);
    const std::int64_t slots =
        is_stated ? stated->size : std::min(std::max(peak_slots(site_.trace), largest), limits::slots_per_host);
    const std::string origin = is_stated ? fmt::format("{} in {}", stated->key, cited({files_.log}))
                               : has_recorded_starts(site_.trace) ? "a guess: the most that the jobs held at once"
                                                                  : "a guess: enough for no job to wait";
    const char* better = files_.has_sacct() ? "slurm.conf or the output of 'scontrol show nodes'" : "a table of hosts";
    draft_.comment(fmt::format("The whole machine is one host. For single nodes, give init {} too.", better));
    draft_.line("hosts:");
    draft_.line(fmt::format("  - {{name: cluster, slots: {}}}", slots), origin);
    if (!is_stated) {
      findings_.warn({files_.log}, fmt::format("no file gives the size of the cluster, so its {} are {}; add {}",
                                               count_of(slots, "slot"), origin, better));
    }
  }

  void write_log() const {
    const input::TraceOptions& jobs = site_.jobs;
    draft_.line("jobs:");
    draft_.line("  source: trace");
    draft_.line("  file: " + draft_.path(files_.log), "read as " + site_.trace.format);
    if (!jobs.fields.empty()) {
      draft_.line("  fields: " + yaml_list(jobs.fields));
    }
    write_mappings(jobs, jobs.required_labels, draft_);
    for (const auto& [column, values] : jobs.filter) {
      draft_.line("  filter: " + yaml_map({{column, yaml_list(values)}}), "the log's other partitions have no nodes");
    }
    if (jobs.skip_bad_rows) {
      draft_.line("  skip_bad_rows: true", "they are counted");
    }
    if (files_.has_sacct() && site_.runs_slurm()) {
      draft_.line("  as_submitted: true", "by what they asked for, not what they got");
      if (const std::set<std::int64_t> sizes = node_sizes(); !sizes.empty()) {
        draft_.line(fmt::format("  node_sizes: [{}]", fmt::join(sizes, ", ")),
                    "in CPUs, to tell the jobs that had whole nodes");
      }
    }
  }

  // As sacct counts them, whatever a partition's limits make of the slots.
  [[nodiscard]] std::set<std::int64_t> node_sizes() const {
    const input::SlurmCluster& cluster = site_.slurm.cluster;
    std::set<std::int64_t> sizes;
    for (const NodeGroup& group : site_.grouped.groups) {
      for (const std::string& name : group.nodes) {
        const std::optional<std::uint32_t> node = files_.host_table.empty() ? cluster.find_node(name) : std::nullopt;
        sizes.insert(node ? cluster.kinds[cluster.nodes[*node].kind].cpus : group.pattern.slots);
      }
    }
    sizes.erase(0);
    return sizes;
  }

  void write_made_up_jobs() const {
    constexpr double load = 0.9;
    constexpr double hour = 3600;
    std::int64_t slots = site_.grouped.groups.empty() ? 1 : limits::slots_per_host;
    for (const NodeGroup& group : site_.grouped.groups) {
      slots = group.pattern.slots == 0 ? slots : std::clamp<std::int64_t>(group.pattern.slots / 2, 1, slots);
    }
    const double at_once = std::max(static_cast<double>(site_.slots) / static_cast<double>(slots), 1.0);
    findings_.warn({site_.hosts.file}, "no job log was given, so the scenario's jobs are made up");
    draft_.line("jobs:", "made up; give init a job log for the real ones");
    draft_.line("  source: generate");
    draft_.line("  count: 2000");
    draft_.line(fmt::format("  rate: {:.3g}", load * at_once / hour), "jobs a second");
    draft_.line(fmt::format("  classes: [{{slots: {}, users: 10, duration: {{exponential: 1h}}}}]", slots));
  }

  void write_rules() const {
    if (site_.runs_slurm()) {
      write_slurm_queue(site_.slurm, site_.partitions, files_.shares, draft_, findings_);
      draft_.gap();
      draft_.line("policies: [slurm, weighted-assignment-vc]", "the first picks nodes as Slurm does");
      return;
    }
    if (!files_.shares.empty()) {
      findings_.warn({files_.shares}, "the shares are not used without the priority weights of slurm.conf");
    }
    if (site_.jobs.needs_durations) {
      draft_.line(site_.jobs.required_labels.contains("queue") || site_.jobs.required_labels.contains("partition")
                      ? "queue: {order: easy, per_partition: true}"
                      : "queue: {order: easy}",
                  "a guess: in order of arrival, with backfilling");
    }
    if (site_.hosts.file.empty()) {
      draft_.line("policies: [first-fit]", "on one host, all policies are alike");
    } else {
      draft_.line("policies: [first-fit, best-fit, weighted-assignment-vc]");
    }
  }

  void write_unmodelled() const {
    const std::vector<Unmodelled> features = unmodelled_features(site_.slurm, site_.survey);
    const std::vector<std::string> unseen = missing_fields(site_.survey);
    if (!files_.has_sacct() && !files_.describe_slurm()) {
      if (!files_.log.empty() && site_.jobs.needs_durations) {
        draft_.gap();
        draft_.comment(
            "Not modelled, since the log does not give them: the site's own priorities, limits, reservations "
            "and downtime, and dependencies between jobs.");
      }
      return;
    }
    draft_.gap();
    draft_.comment(features.empty() ? "The files show nothing that slotsim does not model." : "Not modelled:");
    for (const Unmodelled& feature : features) {
      draft_.comment(fmt::format("{}: {}", feature.what, fmt::join(feature.signs, "; ")), 0, " -");
    }
    if (!unseen.empty()) {
      draft_.comment(fmt::format("The dump lacks fields that could show more: {}.", fmt::join(unseen, ", ")));
    }
    if (site_.slurm.settings_file.empty()) {
      draft_.comment("Without slurm.conf, the site's priorities and other settings are not known.");
    }
  }

  const Site& site_;
  const SiteFiles& files_ = site_.files;
  Draft& draft_;
  Findings& findings_;
};

}  // namespace

void write_site_scenario(const Site& site, Draft& draft, Findings& findings) {
  SiteWriter(site, draft, findings).write();
}

}  // namespace slotsim::setup
