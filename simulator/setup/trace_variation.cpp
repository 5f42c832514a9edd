#include "setup/trace_variation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "model/limits.hpp"
#include "model/number_text.hpp"
#include "setup/job_selection.hpp"
#include "workload/jitter.hpp"
#include "workload/shuffle.hpp"

namespace slotsim::setup {
namespace {

// A job of the varied workload.
struct DrawnJob {
  JobId row = 0;           // in the trace
  std::uint32_t copy = 0;  // 0 for the row itself
  double arrival = 0;
};

// The arrival times stay where they are, and the jobs are dealt out to them.
std::vector<DrawnJob> rows_in_order(const std::vector<Job>& jobs, bool shuffled, std::uint64_t seed) {
  std::vector<JobId> rows(jobs.size());
  std::iota(rows.begin(), rows.end(), 0);
  if (shuffled) {
    workload::shuffle(rows, Random(stream_seed(seed, "job order")));
  }
  std::vector<DrawnJob> drawn;
  drawn.reserve(rows.size());
  for (const JobId row : rows) {
    drawn.push_back({.row = row, .arrival = jobs[drawn.size()].arrival});
  }
  return drawn;
}

// Brings the offered load of the objective's resource to `fill_to`.
class LoadFiller {
 public:
  LoadFiller(const scenario::TraceVariation& variation, std::uint64_t seed, const JobDemands& demands, Problem& problem)
      : variation_(variation), demands_(demands), problem_(problem), random_(stream_seed(seed, "fill")) {
    if (instance_.rules.capacity == Capacity::concurrent && !instance_.jobs.empty()) {
      span_ = instance_.jobs.back().arrival - instance_.jobs.front().arrival;
    }
  }

  void fill(std::vector<DrawnJob>& jobs) {
    const std::string name = resource_ ? instance_.resources[*resource_].name : "slots";
    const double target = *variation_.fill_to * capacity();
    double total = 0;
    for (const DrawnJob& job : jobs) {
      total += demand(job.row);
    }
    if (target == 0 || total == 0) {
      throw InputError(variation_.fill_place, fmt::format("'fill_to' goes by '{}', and no {} any", name,
                                                          total == 0 ? "job of the log asks for" : "host has"));
    }
    if (target / total * static_cast<double>(jobs.size()) > limits::jobs) {
      throw InputError(variation_.fill_place,
                       fmt::format("'fill_to' would make more jobs than the limit of {}", limits::jobs));
    }
    constexpr double rounding = 1e-11;  // 1.1 times 100 slots is 110 jobs, not 111
    if (total < target) {
      add_copies(target * (1 - rounding) - total, jobs);
    } else {
      drop_jobs(total - target * (1 + rounding), jobs);
    }
  }

 private:
  // Where slots return, both sides count resource-seconds over the span of the arrivals, as the offered load does.
  [[nodiscard]] double capacity() const {
    double total = 0;
    for (const Host& host : instance_.hosts) {
      const double slots = span_ > 0 ? std::min(host.slots, host.cores) : host.slots;
      const double amount = !resource_ ? slots : *resource_ < host.resources.size() ? host.resources[*resource_] : 0;
      total += span_ > 0 ? amount * host.speed * span_ : amount;
    }
    return total;
  }

  [[nodiscard]] double demand(JobId row) const {
    const Job& job = instance_.jobs[row];
    if (resource_ && (demands_.resources.empty() || demands_.resources[*resource_].empty())) {
      return 0;
    }
    return (resource_ ? demands_.resources[*resource_][row] : job.slots) * (span_ > 0 ? job.duration : 1);
  }

  // Over a span of time, a copy arrives with a random job, which keeps the log's busy and quiet hours.
  void add_copies(double lacking, std::vector<DrawnJob>& jobs) {
    const std::vector<Job>& rows = instance_.jobs;
    std::vector<std::uint32_t> copies(rows.size());
    while (lacking > 0 && std::ssize(jobs) < limits::jobs) {
      const auto row = static_cast<JobId>(workload::draw_position(rows.size(), random_));
      const Job& companion = span_ > 0 ? rows[workload::draw_position(rows.size(), random_)] : rows.back();
      jobs.push_back({row, ++copies[row], companion.arrival});
      lacking -= demand(row);
    }
    std::ranges::stable_sort(jobs, {}, &DrawnJob::arrival);
    if (const std::int64_t added = std::ssize(jobs) - std::ssize(rows); added > 0) {
      problem_.facts.notes.push_back(fmt::format("'fill_to' added {}, copied at random from the log's {}.",
                                                 count_of(added, "job"), with_commas(std::ssize(rows))));
    }
  }

  void drop_jobs(double excess, std::vector<DrawnJob>& jobs) {
    std::vector<JobId> victims(jobs.size());
    std::iota(victims.begin(), victims.end(), 0);
    workload::shuffle(victims, random_);
    std::vector<bool> dropped(jobs.size());
    std::int64_t count = 0;
    for (; excess > 0 && count < std::ssize(victims); ++count) {
      dropped[victims[count]] = true;
      excess -= demand(victims[count]);
    }
    std::erase_if(jobs, [&](const DrawnJob& job) { return dropped[job.row]; });
    if (count > 0) {
      problem_.facts.skipped.push_back({.reason = "dropped by 'fill_to'", .rows = count, .by_request = true});
    }
  }

  const scenario::TraceVariation& variation_;
  const JobDemands& demands_;
  Problem& problem_;
  const Instance& instance_ = problem_.instance;
  std::optional<ResourceId> resource_ = instance_.rules.objective_resource;
  Random random_;
  double span_ = 0;  // 0 under horizon
};

// A job keeps its name, or the number that it had in the log. A copy never ran, so it has no recorded wait.
void take_drawn_jobs(const std::vector<DrawnJob>& drawn, JobDemands& demands, Problem& problem) {
  Instance& instance = problem.instance;
  StringList names;
  problem.trace_rows.reserve(drawn.size());
  for (const DrawnJob& job : drawn) {
    problem.trace_rows.push_back(job.row);
    const std::string name = instance.job_name(job.row);
    names.push_back(job.copy == 0 ? name : fmt::format("{}#{}", name, job.copy));
  }
  instance.details.names = {};
  select_jobs(instance.jobs, instance.details, demands, problem.trace_rows);
  instance.details.names = std::move(names);
  for (JobId job = 0; job < drawn.size(); ++job) {
    instance.jobs[job].arrival = drawn[job].arrival;
    if (drawn[job].copy > 0 && !instance.details.recorded_waits.empty()) {
      instance.details.recorded_waits[job] = never;
    }
  }
}

}  // namespace

JobDemands vary_trace(const scenario::TraceVariation& variation, std::uint64_t seed, JobDemands demands,
                      Problem& problem) {
  Instance& instance = problem.instance;
  if (variation.shuffle) {
    problem.facts.notes.emplace_back("The log's jobs come in a random order, another for each seed.");
  }
  if (variation.shuffle || variation.fill_to) {
    std::vector<DrawnJob> drawn = rows_in_order(instance.jobs, variation.shuffle, seed);
    if (variation.fill_to) {
      LoadFiller(variation, seed, demands, problem).fill(drawn);
    }
    take_drawn_jobs(drawn, demands, problem);
  }
  if (variation.jitter > 0 && instance.rules.capacity == Capacity::horizon) {
    problem.facts.warnings.emplace_back(
        "'capacity: horizon' takes no account of times, so 'jitter' changes nothing; 'shuffle' changes the order");
  } else if (variation.jitter > 0) {
    workload::add_jitter(variation.jitter, seed, instance);
    problem.facts.notes.push_back(
        fmt::format("Each seed moves the log's arrivals and run times by up to {}.", time_span(variation.jitter)));
  }
  return demands;
}

}  // namespace slotsim::setup
