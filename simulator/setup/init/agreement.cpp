#include "setup/init/agreement.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "input/slurm/sshare.hpp"
#include "input/text/words.hpp"
#include "model/number_text.hpp"

namespace slotsim::setup {
namespace {

void check_cluster_name(const input::SacctSurvey& survey, const SlurmSite& site, const std::string& log,
                        Findings& findings) {
  const std::string own = site.config.text("ClusterName");
  for (const auto& [name, tally] : survey.clusters) {
    const bool is_cut = name.ends_with('+') && own.starts_with(input::lower_case(name.substr(0, name.size() - 1)));
    if (!own.empty() && input::lower_case(name) != own && !is_cut) {
      findings.disagree(
          {log, tally.first_line},
          fmt::format("{} ran on the cluster {}, and {} has {}", count_of(tally.jobs, "job"), input::shown(name),
                      site.config.place("ClusterName").file, site.config.quoted("ClusterName")));
    }
  }
}

// A list's first node is enough to tell, and costs the same however long the list is.
std::string first_node_of(std::string_view list) {
  const std::size_t bracket = list.find_first_of("[,");
  if (bracket == std::string_view::npos || list[bracket] == ',') {
    return std::string(list.substr(0, bracket));
  }
  const std::size_t close = list.find(']');
  if (close == std::string_view::npos || close < bracket) {
    return "";
  }
  const std::string_view numbers = list.substr(bracket + 1, close - bracket - 1);
  const std::string_view rest = list.substr(close + 1, list.find(',', close) - close - 1);
  return fmt::format("{}{}{}", list.substr(0, bracket), numbers.substr(0, numbers.find_first_of(",-")), rest);
}

void check_recorded_nodes(const input::SacctSurvey& survey, const SlurmSite& site, const std::string& log,
                          Findings& findings) {
  std::set<std::string> unknown;
  std::int64_t jobs = 0;
  bool some_are_known = false;
  for (const auto& [list, tally] : survey.node_lists) {
    const std::string node = first_node_of(list);
    if (site.cluster.find_node(node)) {
      some_are_known = true;
    } else if (!node.empty() && node.find_first_of("[+ ") == std::string::npos) {  // not cut short, or "None assigned"
      unknown.insert(node);
      jobs += tally.jobs;
    }
  }
  if (unknown.empty()) {
    return;
  }
  const std::string cause = fmt::format("{} ran on nodes that are not in {}, such as {}", count_of(jobs, "job"),
                                        site.nodes_file, input::shown(*unknown.begin()));
  // One name for all jobs is more likely a mask than a node.
  if (some_are_known || unknown.size() == 1) {
    findings.warn({log}, cause + "; if the cluster was larger then, the replay's waits are too long");
  } else {
    findings.disagree({log}, cause + ", and none on a node that is");
  }
}

}  // namespace

input::JobTallies partitions_of_jobs(const input::Trace& trace) {
  input::JobTallies asked;
  const auto label = static_cast<std::size_t>(std::ranges::find(trace.labels, "partition") - trace.labels.begin());
  for (std::size_t job = 0; job < trace.jobs.size() && label < trace.labels.size(); ++job) {
    const input::Constraint& constraint = trace.constraints[trace.jobs[job].eligible];
    if (!constraint.label_values[label].empty()) {
      asked[constraint.label_values[label]].add(constraint.first_line);
    }
  }
  return asked;
}

bool check_partitions(const input::JobTallies& asked, const std::set<std::string>& known, const std::string& log,
                      const std::string& hosts_file, Findings& findings) {
  std::vector<std::string> unknown;
  std::int64_t jobs = 0;
  std::vector<std::string_view> names;
  for (const auto& [choices, tally] : asked) {
    input::split(choices, "|", names);
    if (std::ranges::none_of(names, [&](std::string_view name) { return known.contains(std::string(name)); })) {
      unknown.push_back(choices);
      jobs += tally.jobs;
    }
  }
  if (unknown.empty()) {
    return true;
  }
  const Place place{log, asked.at(unknown.front()).first_line};
  const std::string cause = fmt::format(
      "no node of {} is in the partition{} {}, which {} asked for (its partitions are: {})", hosts_file,
      unknown.size() > 1 ? "s" : "", unknown.size() > 1 ? input::listed(unknown) : input::shown(unknown.front()),
      count_of(jobs, "job"), input::listed({known.begin(), known.end()}));
  if (unknown.size() == asked.size()) {
    throw InputError(place, cause + ". That leaves no job; are the files from the same site?");
  }
  findings.disagree(place, cause, "leaves those jobs out, and counts them");
  return false;
}

void check_sacct_site(const input::SacctSurvey& survey, const SlurmSite& site, const std::string& log,
                      Findings& findings) {
  check_cluster_name(survey, site, log, findings);
  if (site.nodes_file.empty()) {
    return;
  }
  check_recorded_nodes(survey, site, log, findings);
  if (const auto gpus = survey.resources.find("gres/gpu"); gpus != survey.resources.end() && !site.has_gpus()) {
    findings.warn({log, gpus->second.first_line}, fmt::format("{} had GPUs, and {} shows none, so GPUs are left out",
                                                              count_of(gpus->second.jobs, "job"), site.nodes_file));
  }
}

void check_shares_site(const input::Trace& trace, const SiteFiles& files, Findings& findings) {
  std::set<std::string> users;
  std::set<std::string> accounts;
  std::vector<std::string> warnings;  // the scenario reads the file again
  for (const Association& association : input::read_sshare(files.shares, warnings)) {
    users.insert(association.user);
    accounts.insert(association.account);
  }
  const auto has_any = [](const NameColumn& column, const std::set<std::string>& known) {
    return std::ranges::any_of(column.names,
                               [&](const std::string& name) { return !name.empty() && known.contains(name); });
  };
  const JobDetails& jobs = trace.details;
  if (jobs.users.names.size() > 1 && !has_any(jobs.users, users) && !has_any(jobs.accounts, accounts)) {
    findings.disagree({files.shares}, fmt::format("this has none of the users and accounts of {}", files.log));
  }
}

void check_jobs_fit(const Problem& problem, const std::string& log, const std::string& hosts_file, Findings& findings) {
  const Instance& instance = problem.instance;
  std::int64_t misfits = problem.facts.oversized_jobs;
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    misfits += instance.eligible_hosts(job).empty() ? 1 : 0;
  }
  if (2 * misfits > std::ssize(instance.jobs)) {
    findings.disagree({log}, fmt::format("{} of the {} would not fit the hosts of {} even if those were empty",
                                         with_commas(misfits), count_of(std::ssize(instance.jobs), "job"), hosts_file));
  }
}

}  // namespace slotsim::setup
