#include "workload/jitter.hpp"

#include <algorithm>
#include <boost/random/uniform_01.hpp>
#include <iterator>
#include <set>

#include "model/limits.hpp"
#include "model/random.hpp"

namespace slotsim::workload {
namespace {

// A time near an edge gets a narrower range on both sides. Cutting off one side would move the mean.
double jittered(double time, double reach, Random& random) {
  const double draw = 2 * boost::random::uniform_01<double>()(random) - 1;
  return time + draw * std::max(std::min({reach, time, limits::seconds - time}), 0.0);
}

// The order of submission is a fact of the log, so the moved times are sorted and handed out in that order. Sorting
// takes no job further than `jitter` from its own time.
void jitter_arrivals(double jitter, Random random, std::vector<Job>& jobs) {
  std::vector<double> times;
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    if (job == 0 || jobs[job].arrival != jobs[job - 1].arrival) {
      times.push_back(jittered(jobs[job].arrival, jitter, random));
    }
  }
  std::ranges::sort(times);
  std::size_t moment = 0;
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    const bool is_last_of_its_time = job + 1 == jobs.size() || jobs[job + 1].arrival != jobs[job].arrival;
    jobs[job].arrival = times[moment];
    moment += is_last_of_its_time ? 1 : 0;
  }
}

// How far a duration can move before the job's run time meets `limit` on a host of one of these speeds.
double margin_to_limit(double duration, double limit, const std::set<double>& speeds) {
  if (limit == never || limit <= 0) {
    return never;
  }
  const auto faster = speeds.lower_bound(duration / limit);
  const double above = faster == speeds.end() ? never : limit * *faster - duration;
  const double below = faster == speeds.begin() ? never : duration - limit * *std::prev(faster);
  return std::min(above, below) - 4 * time_error * duration;
}

void jitter_durations(double jitter, Random random, Instance& instance) {
  std::set<double> speeds{1};  // an estimate without a time limit is one at speed 1
  for (const Host& host : instance.hosts) {
    speeds.insert(host.speed);
  }
  const std::vector<double>& estimates = instance.details.requested_times;
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    double& duration = instance.jobs[job].duration;
    const double reach = std::min({jitter, margin_to_limit(duration, instance.time_limit(job), speeds),
                                   estimates.empty() ? never : margin_to_limit(duration, estimates[job], speeds)});
    duration = jittered(duration, reach, random);
  }
}

}  // namespace

void add_jitter(double jitter, std::uint64_t seed, Instance& instance) {
  jitter_arrivals(jitter, Random(stream_seed(seed, "arrival jitter")), instance.jobs);
  jitter_durations(jitter, Random(stream_seed(seed, "duration jitter")), instance);
}

}  // namespace slotsim::workload
