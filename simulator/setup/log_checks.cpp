#include "setup/log_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <tuple>

#include "model/number_text.hpp"

// The thresholds are stated in docs/inputs.md. They leave alone both real logs, which are never quite regular, and the
// handful of jobs that someone types to try a policy.
namespace slotsim::setup {
namespace {

constexpr double one_hour = 3600;
constexpr double one_day = 24 * one_hour;
constexpr double one_year = 365 * one_day;

// The log's own times: before `rate_factor`, and from its first arrival.
class LogTimes {
 public:
  LogTimes(const input::Trace& trace, double rate_factor, bool ignores_waits = false)
      : trace_(trace), rate_factor_(rate_factor), ignores_waits_(ignores_waits) {}

  [[nodiscard]] std::size_t size() const { return trace_.jobs.size(); }
  [[nodiscard]] double arrival(std::size_t job) const {
    return (trace_.jobs[job].arrival - trace_.jobs.front().arrival) * rate_factor_;
  }
  [[nodiscard]] double duration(std::size_t job) const { return trace_.jobs[job].duration; }
  [[nodiscard]] std::int64_t slots(std::size_t job) const { return trace_.jobs[job].slots; }
  // `never` where the log has none.
  [[nodiscard]] double start(std::size_t job) const {
    return arrival(job) + (ignores_waits_ ? 0 : trace_.details.recorded_waits[job]);
  }
  [[nodiscard]] double span() const { return arrival(size() - 1); }

  // Of the jobs that take any time, from an even sample; 0 if there are none.
  [[nodiscard]] double median_duration() const {
    std::vector<double> sample;
    for (std::size_t job = 0; job < size(); job += size() / 2000 + 1) {
      if (duration(job) > 0) {
        sample.push_back(duration(job));
      }
    }
    std::ranges::sort(sample);
    return sample.empty() ? 0 : sample[(sample.size() - 1) / 2];
  }

 private:
  const input::Trace& trace_;
  double rate_factor_;
  bool ignores_waits_;
};

// How far the recorded schedule goes beyond the hosts' slots.
struct Overload {
  double slot_seconds = 0;
  std::int64_t peak = 0;
  std::size_t first_job = 0;
};

// No job starts before it arrives, so the heap holds only the jobs that are waiting or running.
Overload exact_overload(const LogTimes& log, std::int64_t capacity) {
  using Change = std::tuple<double, bool, std::size_t>;  // time, is a start, job: ends come first
  std::priority_queue<Change, std::vector<Change>, std::greater<>> changes;
  Overload overload;
  std::int64_t used = 0;
  double now = 0;
  const auto advance_to = [&](double until) {
    while (!changes.empty() && std::get<0>(changes.top()) < until) {
      const auto [time, is_start, job] = changes.top();
      changes.pop();
      overload.slot_seconds += static_cast<double>(std::max<std::int64_t>(used - capacity, 0)) * (time - now);
      now = time;
      used += is_start ? log.slots(job) : -log.slots(job);
      if (is_start) {
        overload.first_job = overload.peak <= capacity ? job : overload.first_job;
        overload.peak = std::max(overload.peak, used);
        changes.emplace(time + log.duration(job) - 1e-6, false, job);  // or rounding would overlap it with the next
      }
    }
  };
  for (std::size_t job = 0; job < log.size(); ++job) {
    if (log.start(job) != never && log.duration(job) > 1e-6) {
      advance_to(log.arrival(job));
      changes.emplace(log.start(job), true, job);
    }
  }
  advance_to(never);
  return overload;
}

// An estimate of Overload::slot_seconds from evenly spaced moments, in one pass and without sorting.
double sampled_overload(const LogTimes& log, std::int64_t capacity) {
  constexpr std::size_t moments = 1 << 15;
  const double step = log.span() / moments;
  const auto first_moment_from = [&](double time) {
    return static_cast<std::size_t>(std::min<double>(time / step + 0.5, moments));
  };
  std::vector<std::int64_t> changes(moments + 1);
  for (std::size_t job = 0; job < log.size(); ++job) {
    changes[first_moment_from(log.start(job))] += log.slots(job);
    changes[first_moment_from(log.start(job) + log.duration(job))] -= log.slots(job);
  }
  double slot_seconds = 0;
  std::int64_t used = 0;
  for (const std::int64_t change : changes) {
    used += change;
    slot_seconds += static_cast<double>(std::max<std::int64_t>(used - capacity, 0)) * step;
  }
  return slot_seconds;
}

class LogChecker {
 public:
  LogChecker(const input::Trace& trace, const input::TraceOptions& options)
      : trace_(trace), options_(options), log_(trace, options.rate_factor), median_(log_.median_duration()) {}

  std::vector<std::string> check(std::int64_t slots) && {
    const bool early = check_first_jobs();
    if (const bool late = check_last_jobs(); !early && !late) {
      check_calendar();
    }
    if (!check_usual_duration()) {
      check_longest_jobs();
    }
    check_limits(trace_.details.requested_times, "requested_time");
    if (trace_.details.time_limits != trace_.details.requested_times) {
      check_limits(trace_.details.time_limits, "time_limit");
    }
    if (!trace_.details.recorded_waits.empty()) {
      check_shortest_wait();
      check_recorded_load(slots);
    }
    return std::move(warnings_);
  }

 private:
  struct Faulty {
    std::int64_t jobs = 0;
    std::size_t first = 0;  // in the file
  };

  template <typename Predicate>
  [[nodiscard]] Faulty jobs_that(Predicate is_faulty, std::size_t begin, std::size_t end) const {
    Faulty faulty;
    for (std::size_t job = begin; job < end; ++job) {
      if (is_faulty(job) && (faulty.jobs++ == 0 || trace_.lines[job] < trace_.lines[faulty.first])) {
        faulty.first = job;
      }
    }
    return faulty;
  }
  template <typename Predicate>
  [[nodiscard]] Faulty jobs_that(Predicate is_faulty) const {
    return jobs_that(is_faulty, 0, log_.size());
  }
  [[nodiscard]] std::size_t first_in_file(std::size_t begin, std::size_t end) const {
    return jobs_that([](std::size_t /*job*/) { return true; }, begin, end).first;
  }

  void warn(std::size_t job, const std::string& cause) {
    warnings_.push_back(Place{options_.file, trace_.lines[job]}.describe(cause));
  }

  // How many jobs at one end of the log count as a few.
  [[nodiscard]] std::size_t few() const {
    return std::min(std::max<std::size_t>(10, log_.size() / 50), (log_.size() - 1) / 2);
  }

  // Whether so long a time with nothing to run stands out beside `jobs` that arrive over `span`.
  static bool is_gap(double idle, double span, std::size_t jobs) {
    return idle >= 3 * one_day && idle >= span / 5 && idle >= 10 * span / static_cast<double>(jobs - 1);
  }

  // A window counts from the file's first arrival, which an earlier `from` has cut off.
  [[nodiscard]] std::string window(const char* key, double time) const {
    const bool can_count = options_.window_from.empty() && !is_epoch_time(time, trace_.origin);
    return can_count ? fmt::format("'window: {{{}: {:.0f}}}'", key, time) : fmt::format("'window.{}'", key);
  }

  bool check_first_jobs() {
    double busy_until = 0;
    for (std::size_t next = 1; next <= few(); ++next) {
      busy_until = std::max(busy_until, log_.arrival(next - 1) + log_.duration(next - 1));
      if (is_gap(log_.arrival(next) - busy_until, log_.span() - log_.arrival(next), log_.size() - next)) {
        warn(first_in_file(0, next),
             fmt::format("after the log's first {} there is a gap of {}, which lowers the utilization; if this "
                         "arrival is wrong or the job was held, cut it off with {}",
                         count_of(static_cast<std::int64_t>(next), "job"),
                         time_span(log_.arrival(next) - log_.arrival(next - 1)),
                         window("from", std::floor(log_.arrival(next)) - 1)));
        return true;
      }
    }
    return false;
  }

  bool check_last_jobs() {
    double busy_until = 0;
    const std::size_t first_of_few = log_.size() - few();
    for (std::size_t next = 1; next < log_.size(); ++next) {
      const double span = log_.arrival(next - 1);
      busy_until = std::max(busy_until, span + log_.duration(next - 1));
      if (next >= first_of_few && is_gap(log_.arrival(next) - busy_until, span, next)) {
        warn(first_in_file(next, log_.size()),
             fmt::format("before the log's last {} there is a gap of {}, which lowers the utilization; if this "
                         "arrival is wrong, cut it off with {}",
                         count_of(static_cast<std::int64_t>(log_.size() - next), "job"),
                         time_span(log_.arrival(next) - span), window("until", std::ceil(span) + 1)));
        return true;
      }
    }
    return false;
  }

  void check_calendar() {
    constexpr double year_2100 = 4'102'444'800;
    const auto is_whole_days = [](const Job& job) { return std::fmod(job.arrival, one_day) == 0; };
    if (trace_.origin > year_2100 || (log_.size() >= 10 && log_.span() > 25 * one_year)) {
      warn(first_in_file(0, log_.size()),
           fmt::format("the arrivals {}; if they count milliseconds, say so with 'units: {{arrival: ms}}'",
                       trace_.origin > year_2100 ? "lie after the year 2100" : "span " + time_span(log_.span())));
    } else if (trace_.origin > 0 && log_.size() >= 50 && log_.span() >= one_day && median_ < one_day / 2 &&
               static_cast<double>(log_.size()) >= 5 * log_.span() / one_day &&
               std::ranges::all_of(trace_.jobs, is_whole_days)) {
      warn(first_in_file(0, log_.size()),
           "the arrivals are dates without a time of day, so each day's jobs arrive at once; save the column with "
           "its times");
    }
  }

  bool check_usual_duration() {
    const bool outlasts_log = log_.size() >= 10 && median_ > 3 * one_day && log_.span() > 0 && median_ > log_.span();
    if (outlasts_log || (log_.size() >= 3 && median_ > 30 * one_day)) {
      const bool are_dates = trace_.origin > 0 && median_ >= trace_.origin;
      warn(jobs_that([&](std::size_t job) { return log_.duration(job) >= median_; }).first,
           fmt::format("half the jobs run for {} or more; {}", time_span(median_),
                       are_dates ? "if the column holds the times at which they end, map it as 'end'"
                                 : "if the run times count milliseconds, say so with 'units: {duration: ms}'"));
      return true;
    }
    if (log_.size() >= 10 && median_ == 0 &&
        jobs_that([&](std::size_t job) { return log_.duration(job) > 0; }).jobs == 0) {
      warn(first_in_file(0, log_.size()), "every job has a run time of 0; check which column gives 'duration'");
      return true;
    }
    return false;
  }

  void check_longest_jobs() {
    // A part of a log may well be shorter than its jobs.
    const bool is_part = std::ranges::any_of(trace_.left_out, &input::LeftOut::by_request);
    const double unusual = log_.size() < 20 ? std::max(20 * median_, 7 * one_day)
                                            : std::min(std::max(20 * median_, one_day), 100 * median_);
    // A service may run from the log's first moment until just after its last arrival.
    const double longest =
        std::max(1.1 * log_.span(), is_part || log_.span() == 0 ? one_year : std::min(unusual, one_year));
    if (const Faulty faulty = jobs_that([&](std::size_t job) { return log_.duration(job) > longest; });
        faulty.jobs > 0) {
      warn(faulty.first, fmt::format("this job runs for {}, longer than the {} over which all jobs arrive{}; check its "
                                     "start and end",
                                     time_span(log_.duration(faulty.first)), time_span(log_.span()),
                                     faulty.jobs > 1 ? fmt::format(" ({} do)", count_of(faulty.jobs, "job")) : ""));
    }
  }

  // Slurm and PBS users think of limits in minutes or hours.
  void check_limits(const std::vector<double>& limits, const char* column) {
    if (limits.empty()) {
      return;
    }
    const std::int64_t limited = std::ssize(limits) - std::ranges::count(limits, never);
    const Faulty faulty = jobs_that([&](std::size_t job) { return log_.duration(job) > 3 * limits[job]; });
    if (faulty.jobs >= 5 && 2 * faulty.jobs > limited) {
      warn(faulty.first, fmt::format("{0} of the {1} with a '{2}' run for more than 3 times that long; if it counts "
                                     "minutes, say so with 'units: {{{2}: min}}'",
                                     with_commas(faulty.jobs), count_of(limited, "job"), column));
    }
  }

  // In any real log some job starts at once.
  void check_shortest_wait() {
    const std::vector<double>& waits = trace_.details.recorded_waits;
    const double shortest = std::ranges::min(waits);
    if (shortest < one_hour || shortest > 15 * one_hour || std::fmod(shortest, one_hour / 2) > 60) {
      return;
    }
    if (const Faulty faulty = jobs_that([&](std::size_t job) { return waits[job] <= shortest + 60; });
        faulty.jobs >= 10) {
      warn(faulty.first, fmt::format("no job waited less than {}, and {} about that long; the arrivals and the starts "
                                     "may be in different time zones",
                                     time_span(shortest), count_of(faulty.jobs, "job")));
    }
  }

  void check_recorded_load(std::int64_t slots) {
    constexpr std::size_t many_jobs = 20'000;
    double work = 0;
    for (std::size_t job = 0; job < log_.size(); ++job) {
      work += log_.start(job) == never ? 0 : log_.duration(job) * static_cast<double>(log_.slots(job));
    }
    // Real logs overlap a little: jobs are recorded as running while they are cleaned up.
    const double tolerated = work / 1000;
    if (log_.size() > many_jobs && log_.span() > 0 && sampled_overload(log_, slots) <= tolerated / 2) {
      return;
    }
    if (const Overload overload = exact_overload(log_, slots); overload.slot_seconds > tolerated) {
      warn(overload.first_job,
           fmt::format("from this job's recorded start on, the log uses up to {} at once, and the hosts have {}; "
                       "unless they are meant to be fewer, hosts are missing, jobs are listed twice, or the two count "
                       "different things, such as threads and cores",
                       count_of(overload.peak, "slot"), with_commas(slots)));
    }
  }

  const input::Trace& trace_;
  const input::TraceOptions& options_;
  LogTimes log_;
  double median_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> log_warnings(const input::Trace& trace, const input::TraceOptions& options,
                                      std::int64_t slots) {
  return trace.jobs.empty() ? std::vector<std::string>() : LogChecker(trace, options).check(slots);
}

bool has_recorded_starts(const input::Trace& trace) {
  return std::ranges::any_of(trace.details.recorded_waits, [](double wait) { return wait != never; });
}

std::int64_t peak_slots(const input::Trace& trace) {
  return exact_overload(LogTimes(trace, 1, !has_recorded_starts(trace)), 0).peak;
}

void check_log(const scenario::Scenario& scenario, InputFiles& files, Problem& problem) {
  const auto* options = std::get_if<input::TraceOptions>(&scenario.jobs);
  if (options != nullptr && options->needs_durations) {
    std::ranges::move(log_warnings(*files.trace(*options), *options, problem.instance.total_slots()),
                      std::back_inserter(problem.facts.warnings));
  }
}

}  // namespace slotsim::setup
