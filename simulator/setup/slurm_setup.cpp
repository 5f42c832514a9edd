#include "setup/slurm_setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "input/jobs/trace_builder.hpp"
#include "input/slurm/sshare.hpp"
#include "model/fit.hpp"
#include "model/number_text.hpp"
#include "model/suggestion.hpp"
#include "policies/queue/multifactor.hpp"
#include "setup/job_selection.hpp"
#include "setup/required_labels.hpp"
#include "setup/steps.hpp"

namespace slotsim::setup {
namespace {

void warn_once(Problem& problem, const std::string& warning) {
  if (std::ranges::count(problem.facts.warnings, warning) == 0) {
    problem.facts.warnings.push_back(warning);
  }
}

void warn_of_users_without_shares(const std::string& file, Problem& problem) {
  const Instance& instance = problem.instance;
  const NameColumn& accounts = instance.details.accounts;
  const NameColumn& users = instance.details.users;
  policies::FairTree tree(instance.shares.at(file));
  const std::size_t listed = tree.associations().size();
  std::set<std::pair<std::uint32_t, std::uint32_t>> seen;
  std::vector<std::string> missing;
  for (JobId job = 0; job < users.ids.size(); ++job) {
    if (!seen.insert({accounts.empty() ? 0 : accounts.ids[job], users.ids[job]}).second || users[job].empty()) {
      continue;
    }
    const std::string account = accounts.empty() ? "" : accounts[job];
    if (tree.user_in(account, users[job]) >= listed) {
      missing.push_back(fmt::format("'{}'{}", users[job], account.empty() ? "" : " in the account '" + account + "'"));
    }
  }
  if (!missing.empty()) {
    const std::string others = missing.size() == 1
                                   ? " is missing, and gets"
                                   : fmt::format(" and {} more are missing, and each gets", missing.size() - 1);
    warn_once(problem, Place{std::filesystem::path(file).filename()}.describe(
                           fmt::format("the user {}{} the default share of 1", missing.front(), others)));
  }
}

// Nothing if there is no file to read them from.
std::optional<input::TraceOptions> options_for_cancelled(const input::TraceOptions& options,
                                                         const input::Trace& trace) {
  if (!options.cancelled.empty()) {
    return input::TraceOptions{.file = options.cancelled,
                               .format = input::Format::csv,
                               .resources = options.resources,
                               .multi_host = options.multi_host,
                               .reads_priorities = options.reads_priorities};
  }
  std::error_code error;
  if (!trace.format.starts_with("sacct") || !options.as_submitted.value_or(false) ||
      std::ranges::count(trace.left_out, "never started", &input::LeftOut::reason) == 0 ||
      !std::filesystem::is_regular_file(options.file, error)) {
    return std::nullopt;
  }
  input::TraceOptions again = options;
  again.reads_cancelled = again.skip_bad_rows = true;  // the first reading did not look into these rows
  again.window_from = again.window_until = "";
  again.limit.reset();
  again.rate_factor = 1;
  for (const char* role : {"arrival", "start", "duration", "end"}) {
    again.columns.erase(role);
    again.units.erase(role);
  }
  return again;
}

// Puts them on the clock of the jobs that run, and returns those that waited while any of these did.
std::vector<JobId> move_to_clock(Instance& cancelled, double own_origin, const input::TraceOptions& options,
                                 const input::Trace& trace) {
  const double first = trace.jobs.front().arrival;
  const bool is_cut_off = options.limit || !options.window_until.empty();
  std::vector<JobId> kept;
  for (JobId id = 0; id < cancelled.jobs.size(); ++id) {
    Job& job = cancelled.jobs[id];
    job.arrival = input::time_between(trace.origin, own_origin + job.arrival);
    if (job.arrival < first) {
      job.duration -= first - job.arrival;
      job.arrival = first;
    } else if (options.rate_factor != 1) {
      job.arrival = first + (job.arrival - first) / options.rate_factor;
    }
    if (job.duration > 0 && (!is_cut_off || job.arrival <= trace.jobs.back().arrival)) {
      kept.push_back(id);
    }
  }
  return kept;
}

}  // namespace

void add_shares(const Queue& queue, Problem& problem) {
  const std::string& file = queue.multifactor.shares;
  if (!file.empty() && !problem.instance.shares.contains(file)) {
    problem.instance.shares[file] = input::read_sshare(file, problem.facts.warnings);
    warn_of_users_without_shares(file, problem);
  }
}

void check_partition_names(const Queue& queue, Problem& problem) {
  const Instance& instance = problem.instance;
  const std::vector<std::string>& of_jobs = policies::partitions_of(instance).names;
  std::set<std::string, std::less<>> known(of_jobs.begin(), of_jobs.end());
  for (const Host& host : instance.hosts) {
    for (const std::string_view name : host.label_values("partition")) {
      known.emplace(name);
    }
  }
  for (const auto* settings : {&queue.slurm.tiers, &queue.multifactor.partitions}) {
    for (const auto& [name, value] : *settings) {
      if (!known.contains(name)) {
        warn_once(problem, queue.place.describe(fmt::format("no job and no host has the partition '{}'{}", name,
                                                            did_you_mean(name, {known.begin(), known.end()}))));
      }
    }
  }
}

std::shared_ptr<const Instance> cancelled_jobs(const input::TraceOptions& options, InputFiles& files,
                                               Problem& problem) {
  const std::shared_ptr<const input::Trace> trace = files.trace(options);
  const std::optional<input::TraceOptions> own_options = options_for_cancelled(options, *trace);
  if (!own_options || trace->jobs.empty()) {
    return nullptr;
  }
  const std::shared_ptr<const input::Trace> own = files.trace(*own_options);
  const Instance& instance = problem.instance;
  Instance cancelled{.rules = instance.rules,
                     .hosts = instance.hosts,
                     .groups = instance.groups,
                     .jobs = own->jobs,
                     .details = own->details,
                     .classes = own->classes,
                     .resources = instance.resources,
                     .capacities = instance.capacities};
  std::vector<std::string> repeated;
  const std::vector<SetId> bound = bind_constraints(*own, own_options->file, instance, cancelled.sets,
                                                    own_options->reads_cancelled ? repeated : problem.facts.warnings);
  for (Job& job : cancelled.jobs) {
    job.eligible = bound[job.eligible];
  }
  set_shapes(cancelled, own->demands);
  std::vector<JobId> kept = move_to_clock(cancelled, own->origin, options, *trace);
  EmptyFit empty_hosts(cancelled);
  std::erase_if(kept, [&](JobId job) { return !empty_hosts.fits(job); });
  if (kept.empty()) {
    return nullptr;
  }
  JobDemands in_the_shapes;
  select_jobs(cancelled.jobs, cancelled.details, in_the_shapes, kept);
  labels_of_trace(*own, kept).keep("partition", cancelled);
  problem.facts.notes.push_back(
      fmt::format("{} that {} cancelled while pending will keep a place in the Slurm queue until then, and never run.",
                  count_of(std::ssize(kept), "job"), kept.size() == 1 ? "was" : "were"));
  return std::make_shared<const Instance>(std::move(cancelled));
}

}  // namespace slotsim::setup
