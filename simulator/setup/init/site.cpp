#include "setup/init/site.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "input/site/csv_guess.hpp"
#include "input/text/words.hpp"
#include "setup/init/agreement.hpp"
#include "setup/init/slurm_queue.hpp"

namespace slotsim::setup {
namespace {

// A reader's advice is about the keys of a scenario, and there is none yet.
[[noreturn]] void refuse_with_flag(const InputError& error) {
  const std::string message = error.what();
  const auto mentions = [&](const char* key) { return message.find(key) != std::string::npos; };
  throw InputError(message + (mentions("skip_bad_rows") ? "\nslotsim init sets that key with --lenient."
                              : mentions("'fields: [") ? "\nslotsim init takes the columns as --fields JobID,Submit,..."
                                                       : ""));
}

class SiteReader {
 public:
  SiteReader(const std::vector<std::string>& files, const std::vector<std::string>& fields, Findings& findings)
      : site_{sort_site_files(files)}, findings_(findings) {
    if (!fields.empty() && !files_.has_sacct()) {
      throw InputError("slotsim init: --fields is for an sacct dump without a header, and no file is one");
    }
    site_.jobs.fields = fields;
  }

  Site read() && {
    site_.slurm = read_slurm_site(files_, findings_);
    choose_host_file();
    guess_columns();
    choose_resources();
    std::vector<Host> hosts = read_host_table();
    if (!files_.log.empty()) {
      try {
        match_labels(hosts);
        read_log();
      } catch (const InputError& error) {
        refuse_with_flag(error);
      }
    }
    if (!site_.slurm.nodes_file.empty()) {
      hosts = site_.slurm.hosts(site_.jobs.resources, partitions_in_use(), findings_);
    }
    for (const Host& host : hosts) {
      site_.slots += host.slots;
      for (const std::string_view partition : host.label_values("partition")) {
        site_.partitions.emplace(partition);
      }
    }
    check_agreement();
    group_hosts(std::move(hosts));
    return std::move(site_);
  }

 private:
  void choose_host_file() {
    std::string& chosen = site_.hosts.file;
    for (const std::string& file : {site_.slurm.nodes_file, files_.host_table, files_.platform}) {
      if (!file.empty() && !chosen.empty()) {
        throw InputError({file}, fmt::format("this lists hosts, and so does {}; give one of them", chosen));
      }
      chosen = file.empty() ? chosen : file;
    }
    if (chosen.empty() && files_.describe_slurm()) {
      const std::string& file = !files_.conf.empty()   ? files_.conf
                                : files_.sinfo.empty() ? files_.scontrol[0]
                                                       : files_.sinfo;
      throw InputError({file},
                       "no file describes the single nodes; add the output of 'scontrol show nodes', or copy "
                       "the files that slurm.conf includes beside it");
    }
    if (chosen.empty() && files_.log.empty()) {
      throw InputError({files_.shares}, "shares alone make no scenario; add the output of sacct, and slurm.conf");
    }
  }

  void guess_columns() {
    input::TraceOptions& jobs = site_.jobs;
    jobs.file = files_.log;
    jobs.skip_bad_rows = findings_.lenient;
    jobs.multi_host = !site_.hosts.file.empty() && (!files_.log.empty() || files_.describe_slurm());
    jobs.as_submitted = files_.has_sacct() && jobs.multi_host;
    if (is_table()) {
      job_guess_ = input::guess_csv_columns(files_.log, input::RowsOf::jobs);
      jobs.needs_durations = job_guess_.has("duration") || job_guess_.has("end") || site_.hosts.file.empty();
      jobs.multi_host =
          jobs.multi_host && (job_guess_.has("nodes") || job_guess_.has("exclusive") || files_.describe_slurm());
      jobs.columns = job_guess_.columns;
      if (!jobs.multi_host) {
        jobs.columns.erase("nodes");
      }
    }
    if (!files_.host_table.empty()) {
      host_guess_ = input::guess_csv_columns(files_.host_table, input::RowsOf::hosts);
      site_.hosts.columns = host_guess_.columns;
    }
    site_.hosts.multi_host = jobs.multi_host;
  }

  [[nodiscard]] std::vector<std::string> resources_of_hosts() {
    if (site_.slurm.nodes_file.empty()) {
      return host_guess_.resources;
    }
    std::vector<std::string> names;
    if (const std::string why = site_.slurm.why_no_memory(); why.empty()) {
      names.emplace_back("memory");
    } else {
      site_.remarks.push_back(fmt::format("Memory is left out: {}.", why));
    }
    if (site_.slurm.has_gpus()) {
      names.emplace_back("gpu");
    }
    return names;
  }

  // Those that the hosts have and the jobs can ask for.
  void choose_resources() {
    const std::vector<std::string> offered = resources_of_hosts();
    const auto take_mapping = [](const std::string& name, const input::CsvGuess& guess, auto& options) {
      if (guess.resource_columns.contains(name)) {
        options.resource_columns[name] = guess.resource_columns.at(name);
      }
      if (guess.units.contains(name)) {
        options.units[name] = guess.units.at(name);
      }
    };
    for (const std::string& name : offered) {
      if (is_table() ? std::ranges::count(job_guess_.resources, name) > 0
                     : files_.log.empty() || name == "memory" || name == "gpu") {
        site_.jobs.resources.push_back({name, name == "gpu" ? ResourceKind::devices : ResourceKind::amount});
        take_mapping(name, job_guess_, site_.jobs);
        take_mapping(name, host_guess_, site_.hosts);
      }
    }
    site_.hosts.resources = site_.jobs.resources;
    for (const input::CsvGuess* guess : {&job_guess_, &host_guess_}) {
      if (!guess->unitless_memory.empty()) {
        findings_.warn(guess->header.place(),
                       fmt::format("memory is left out, since the column {} has no unit; give it "
                                   "a name such as memory_mib or memory_gib",
                                   input::shown(guess->unitless_memory)));
      }
    }
    for (const std::string& name : job_guess_.resources) {
      if (std::ranges::count(offered, name) == 0) {
        site_.remarks.push_back(fmt::format("The jobs' {} is left out: no file says what the hosts have of it.", name));
      }
    }
  }

  [[nodiscard]] std::vector<Host> read_host_table() {
    if (files_.host_table.empty()) {
      return {};
    }
    input::HostFile file = input::read_host_file(site_.hosts);
    findings_.add(file.warnings);
    return std::move(file.table.hosts);
  }

  // A job's partition, queue or model of GPU binds it to the hosts that have that label.
  void match_labels(const std::vector<Host>& hosts) {
    if (files_.has_sacct()) {
      site_.survey = input::survey_sacct(files_.log, site_.jobs.fields);
    }
    const input::Header& header = files_.has_sacct() ? site_.survey.header : job_guess_.header;
    for (const auto& pair :
         {std::pair("partition", "partition"), std::pair("queue", "queue"), std::pair("model", "gpu_spec")}) {
      const std::string label = pair.first;
      const bool hosts_have_it =
          std::ranges::any_of(hosts, [&](const Host& host) { return host.label(label) != nullptr; }) ||
          (label == "partition" && !site_.slurm.nodes_file.empty() && !site_.slurm.cluster.partitions.empty());
      if (!hosts_have_it || header.find_first("requires." + label)) {
        continue;
      }
      if (const input::Column column = header.find_first(pair.second)) {
        site_.jobs.required_labels[label] = header.names()[*column];
      } else if (label == "queue" && files_.log_kind == input::FileKind::accounting_log) {
        site_.jobs.required_labels[label] = label;
      } else if (label == "partition" && files_.has_sacct()) {
        findings_.warn({files_.log}, "the dump has no field Partition, so every job may use every node");
      }
    }
  }

  void read_log() {
    site_.trace = input::read_trace(site_.jobs);
    if (site_.trace.jobs.empty()) {
      std::vector<std::string> reasons;
      reasons.reserve(site_.trace.left_out.size());
      for (const input::LeftOut& rows : site_.trace.left_out) {
        reasons.push_back(fmt::format("{} {}", rows.rows, rows.reason));
      }
      throw InputError({files_.log}, "the log has no job that ran" +
                                         (reasons.empty() ? "" : " (left out: " + input::listed(reasons) + ")"));
    }
    if (site_.hosts.file.empty() && (names_hosts() || !site_.trace.labels.empty())) {
      throw InputError({files_.log}, "the jobs name their hosts or ask for labels, so give the table of hosts too");
    }
    asked_ = partitions_of_jobs(site_.trace);
    adopt_cut_names();
    drop_fair_share_without_users();
  }

  void drop_fair_share_without_users() {
    constexpr const char* weight = "PriorityWeightFairshare";
    input::SlurmConfig& config = site_.slurm.config;
    if (site_.trace.details.users.empty() && site_.trace.details.accounts.empty() && uses_multifactor(site_.slurm) &&
        config.has(weight) && config.text(weight) != "0") {
      const std::string cause =
          fmt::format("the log names no users or accounts, so {} is left out", config.quoted(weight));
      findings_.warn({files_.log}, cause);
      site_.remarks.push_back(fmt::format("No fair share: {}.", cause));
      config.set(weight, "", {});
    }
  }

  // sacct's fixed widths make "general-c+" of general-compute.
  void adopt_cut_names() {
    std::vector<input::Partition>& partitions = site_.slurm.cluster.partitions;
    for (const auto& entry : asked_) {
      const std::string& name = entry.first;
      const auto fits = [&](const input::Partition& partition) {
        return partition.name.size() > name.size() && partition.name.starts_with(name.substr(0, name.size() - 1));
      };
      const auto candidates = name.ends_with('+') ? std::ranges::count_if(partitions, fits) : 0;
      if (candidates > 1) {
        throw InputError({files_.log, entry.second.first_line},
                         fmt::format("sacct has cut a partition's name to {}, which fits several; dump the jobs again "
                                     "with --parsable2",
                                     input::shown(name)));
      }
      if (candidates == 1) {
        std::ranges::find_if(partitions, fits)->name = name;
      }
    }
  }

  [[nodiscard]] std::set<std::string> partitions_in_use() const {
    std::set<std::string> names;
    for (const auto& [name, tally] : asked_) {
      names.insert(name);
    }
    return names;
  }

  void check_agreement() {
    if (files_.platform.empty() &&
        !check_partitions(asked_, site_.partitions, files_.log, site_.hosts.file, findings_) &&
        site_.jobs.required_labels.contains("partition")) {
      site_.jobs.filter[site_.jobs.required_labels["partition"]] = {site_.partitions.begin(), site_.partitions.end()};
    }
    if (files_.has_sacct()) {
      check_sacct_site(site_.survey, site_.slurm, files_.log, findings_);
    }
    if (!files_.shares.empty()) {
      check_shares_site(site_.trace, files_, findings_);
    }
  }

  // A table stays a file where groups would lose something of it, or be no shorter.
  void group_hosts(std::vector<Host> hosts) {
    constexpr std::size_t most_table_groups = 40;
    constexpr std::size_t most_groups = 5000;
    const bool is_slurms = !site_.slurm.nodes_file.empty();
    if (hosts.empty() || names_hosts() || host_guess_.has("group")) {
      return;
    }
    site_.grouped = group_nodes(std::move(hosts), site_.jobs.resources);
    if (is_slurms && site_.grouped.groups.size() > most_groups) {
      throw InputError({site_.hosts.file}, fmt::format("there are {} kinds of node, past the limit of {}",
                                                       site_.grouped.groups.size(), most_groups));
    }
    if (!is_slurms && site_.grouped.groups.size() > most_table_groups) {
      site_.grouped = {};
    }
  }

  [[nodiscard]] bool is_table() const { return files_.log_kind == input::FileKind::job_table; }

  [[nodiscard]] bool names_hosts() const {
    const input::Trace& trace = site_.trace;
    return std::ranges::any_of(trace.constraints, [](const input::Constraint& each) { return !each.hosts.empty(); }) ||
           std::ranges::any_of(trace.labels, [](const std::string& label) {
             return label == "name" || label == "group" || label == "feature";
           });
  }

  Site site_;
  const SiteFiles& files_ = site_.files;
  Findings& findings_;
  input::CsvGuess job_guess_;
  input::CsvGuess host_guess_;
  input::JobTallies asked_;
};

}  // namespace

Site read_site(const std::vector<std::string>& files, const std::vector<std::string>& fields, Findings& findings) {
  return SiteReader(files, fields, findings).read();
}

}  // namespace slotsim::setup
