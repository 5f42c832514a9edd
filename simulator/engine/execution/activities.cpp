// Jobs as SimGrid activities: a transfer of the input data to each host, then a share of each host's execution.
#include <algorithm>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "engine/execution/executor.hpp"
#include "engine/execution/machines.hpp"
#include "engine/execution/processors.hpp"
#include "engine/execution/transfers.hpp"
#include "engine/min_heap.hpp"

namespace slotsim::engine {
namespace {

class Activities final : public Executor {
 public:
  Activities(const Instance& instance, Machines& machines)
      : instance_(instance),
        machines_(machines),
        transfers_(machines),
        processors_(instance, machines),
        attempts_(instance.jobs.size()),
        receivers_(instance.has_input_data() ? instance.hosts.size() : 0) {}

  std::optional<Outcome> start(JobId job, std::span<const Part> parts, double now) override {
    const double bytes = instance_.input_bytes(job);
    const double run_time = instance_.jobs[job].duration / slowest_speed_of(instance_, parts);
    const bool too_long = !is_within_limit(run_time, instance_.time_limit(job));
    // A run time that is within the limit can still be a rounding error above it.
    const double limit = std::max(instance_.time_limit(job), too_long ? 0 : run_time);
    if (bytes == 0 && time_after(now, run_time) == now && !too_long) {
      return outcome_at_end(instance_, job);
    }
    if (time_after(now, limit) == now) {
      return Outcome::timed_out;
    }
    Attempt& attempt = attempts_[job];
    attempt = {attempt.number + 1, bytes > 0 ? Stage::receiving : Stage::computing, too_long};
    if (limit != never) {
      limits_.emplace(time_after(now, limit), job, attempt.number);
    }
    if (bytes > 0) {
      parts_of_receiving_[job].assign(parts.begin(), parts.end());
      std::ranges::for_each(parts, [&](const Part& part) { receivers_[part.host].push_back(job); });
      transfers_.start(job, parts, bytes, now);
    } else {
      processors_.start(job, parts, now);
    }
    return std::nullopt;
  }

  double next_date(double limit) override {
    const Processors::NextDates computing = processors_.next_dates();
    const double transfer = transfers_.next_date(now_);
    const double exact = std::min({limit, computing.exact, next_limit()});
    const double inexact = std::min(computing.inexact, transfer);
    const double date = std::min(exact, inexact);
    // A transfer cannot be put off, because SimGrid would end it unseen.
    return std::max(now_, exact <= inexact + end_slack && transfer > date ? exact : date);
  }

  void collect(double now, std::vector<Ending>& endings) override {
    now_ = now;
    machines_.start_meters_when_due(now);
    for (const JobId job : transfers_.take_arrived(now, end_slack)) {
      attempts_[job].stage = Stage::computing;
      processors_.start(job, stop_receiving(job), now);
    }
    for (const auto [job, is_exact] : processors_.take_done(now)) {
      attempts_[job].stage = Stage::over;
      // Rounding can give a job's end the same date as a limit that it exceeds.
      endings.push_back(
          {job, is_exact && attempts_[job].too_long ? Outcome::timed_out : outcome_at_end(instance_, job)});
    }
    while (next_limit() <= now) {
      abort(std::get<1>(limits_.top()), Outcome::timed_out, endings);
    }
    abort_cut_transfers(endings);
  }

  void turn_off(HostId host, double now, std::vector<Ending>& endings) override {
    now_ = now;
    while (!receivers_.empty() && !receivers_[host].empty()) {
      abort(receivers_[host].back(), Outcome::interrupted, endings);
    }
    while (const std::optional<JobId> job = processors_.job_on(host)) {
      abort(*job, Outcome::interrupted, endings);
    }
    transfers_.host_went_down(host);
    abort_cut_transfers(endings);
    processors_.turn_off(host);
  }

 private:
  enum class Stage : std::uint8_t { over, receiving, computing };
  struct Attempt {
    std::uint32_t number = 0;
    Stage stage = Stage::over;
    bool too_long = false;  // for its time limit, at the hosts' own speeds
  };

  [[nodiscard]] double next_limit() {
    for (; !limits_.empty(); limits_.pop()) {
      const auto& [date, job, attempt] = limits_.top();
      if (attempts_[job].stage != Stage::over && attempts_[job].number == attempt) {
        return date;
      }
    }
    return never;
  }

  std::vector<Part> stop_receiving(JobId job) {
    std::vector<Part> parts = std::move(parts_of_receiving_.extract(job).mapped());
    std::ranges::for_each(parts, [&](const Part& part) { std::erase(receivers_[part.host], job); });
    return parts;
  }

  void abort(JobId job, Outcome outcome, std::vector<Ending>& endings) {
    if (std::exchange(attempts_[job].stage, Stage::over) == Stage::receiving) {
      // The meters are read whenever a job leaves a host, so that their sums round alike in either stage.
      std::ranges::for_each(stop_receiving(job), [&](const Part& part) { machines_.read_meter(part.host); });
      transfers_.cancel(job);
    } else {
      processors_.stop(job, now_);
    }
    endings.push_back({job, outcome});
  }

  void abort_cut_transfers(std::vector<Ending>& endings) {
    for (const JobId job : transfers_.take_cut(now_)) {
      abort(job, Outcome::interrupted, endings);
    }
  }

  const Instance& instance_;
  Machines& machines_;
  Transfers transfers_;
  Processors processors_;
  double now_ = 0;
  std::vector<Attempt> attempts_;
  std::unordered_map<JobId, std::vector<Part>> parts_of_receiving_;
  std::vector<std::vector<JobId>> receivers_;                 // of each host; empty without input data
  MinHeap<std::tuple<double, JobId, std::uint32_t>> limits_;  // a date, a job and its attempt
};

}  // namespace

std::unique_ptr<Executor> make_activities(const Instance& instance, Machines& machines) {
  return std::make_unique<Activities>(instance, machines);
}

}  // namespace slotsim::engine
