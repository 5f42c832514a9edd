#include "tests/optimum/brute_force.hpp"

#include <algorithm>
#include <utility>

#include "tests/helpers/instances.hpp"

namespace slotsim::testing {
namespace {

struct Attempt {
  JobId job;
  HostId host;
  double start;
  double finish;
  bool is_retry;
};

// One way for a job's life to go.
struct Life {
  std::vector<Attempt> attempts{};
  double value = 0;
};

// Under activities a run may be at its host's peak, or slowed by contention.
std::vector<double> run_times(const Instance& instance, JobId job, HostId id) {
  const Host& host = instance.hosts[id];
  std::vector<double> times{instance.run_time(job, id)};
  if (host.peak_factor > 1) {
    times.push_back(times[0] / host.peak_factor);
  }
  if (host.cores < host.slots) {
    times.push_back(times[0] * host.slots / host.cores);
  }
  return times;
}

// When the host is next down; before `time` if it is down then.
double next_down(const Instance& instance, HostId host, double time) {
  for (const Outage& outage : instance.outages) {
    if (outage.host == host && time < outage.up) {
      return outage.down;
    }
  }
  return never;
}

// Lives that end in completion, or with `starts_count` every first attempt.
void add_lives(const Instance& instance, JobId job, const Life& so_far, bool starts_count, std::vector<Life>& lives) {
  const double offered = so_far.attempts.empty() ? instance.jobs[job].arrival : so_far.attempts.back().finish;
  const int wait = instance.rules.queue ? static_cast<int>(instance.rules.queue->max_wait) : 0;
  for (const HostId host : instance.eligible_hosts(job)) {
    for (int delay = 0; delay <= wait; ++delay) {
      const double start = offered + delay;
      const double down = next_down(instance, host, start);
      for (const double run : down > start ? run_times(instance, job, host) : std::vector<double>{}) {
        Life life = so_far;
        const double finish = std::min({start + run, start + instance.time_limit(job), down});
        life.attempts.push_back({job, host, start, finish, !so_far.attempts.empty()});
        if (starts_count || finish == start + run) {
          life.value = starts_count ? 1 : instance.worth(job, host);
          lives.push_back(life);
        } else if (finish == down && std::ssize(life.attempts) <= instance.rules.retries) {
          add_lives(instance, job, life, false, lives);
        }
      }
    }
  }
}

class Trial {
 public:
  Trial(const Instance& instance, std::vector<std::vector<Life>> lives)
      : instance_(instance), lives_(std::move(lives)), hope_(lives_.size() + 1) {
    for (std::size_t job = lives_.size(); job-- > 0;) {
      hope_[job] = hope_[job + 1] + (lives_[job].empty() ? 0 : std::ranges::max(lives_[job], {}, &Life::value).value);
    }
  }

  double best(double to_beat = 0) {
    best_ = to_beat;
    go_on(0, 0);
    return best_;
  }

 private:
  [[nodiscard]] bool holds_slots_at_start_of(const Attempt& holder, const Attempt& starter) const {
    if (&holder == &starter || instance_.rules.capacity == Capacity::horizon) {
      return true;
    }
    if (holder.start != starter.start || starter.finish > starter.start) {
      return holder.start <= starter.start && starter.start < holder.finish;
    }
    return holder.finish > holder.start && !instance_.rules.queue && (holder.is_retry || holder.job < starter.job);
  }

  [[nodiscard]] bool all_fit() const {
    for (const Attempt& starter : attempts_) {
      std::int32_t used = 0;
      for (const Attempt& holder : attempts_) {
        if (holder.host == starter.host && holds_slots_at_start_of(holder, starter)) {
          used += instance_.jobs[holder.job].slots;
        }
      }
      if (used > instance_.hosts[starter.host].slots) {
        return false;
      }
    }
    return true;
  }

  void go_on(JobId job, double value) {
    best_ = std::max(best_, value);
    if (job == lives_.size() || value + hope_[job] <= best_) {
      return;
    }
    for (const Life& life : lives_[job]) {
      attempts_.insert(attempts_.end(), life.attempts.begin(), life.attempts.end());
      if (all_fit()) {
        go_on(job + 1, value + life.value);
      }
      attempts_.resize(attempts_.size() - life.attempts.size());
    }
    go_on(job + 1, value);
  }

  const Instance& instance_;
  std::vector<std::vector<Life>> lives_;
  std::vector<double> hope_;  // the most that the jobs from here on can add
  std::vector<Attempt> attempts_;
  double best_ = 0;
};

std::vector<std::vector<Life>> lives_of(const Instance& instance, const std::vector<bool>& jobs, bool starts_count) {
  std::vector<std::vector<Life>> lives(instance.jobs.size());
  for (JobId job = 0; job < lives.size(); ++job) {
    if (jobs[job]) {
      add_lives(instance, job, {}, starts_count, lives[job]);
    }
  }
  return lives;
}

void add_tiny_hosts(Instance& instance, Random& random, const Features& features) {
  for (HostId id = 0; id < instance.hosts.size(); ++id) {
    Host& host = instance.hosts[id];
    host.slots = host.cores = between(random, id == 2 ? 0 : 1, features.several_slots ? 4 : 2);
    if (features.speeds_and_weights) {
      host.speed = between(random, 1, 2);
      host.weight = between(random, 1, 3) * (instance.hosts.size() == 2 ? 0.7 : 1);
    }
    if (features.activities) {
      host.peak_factor = host.speed == 1 ? between(random, 1, 2) : 1;
      host.cores = host.slots == 2 ? between(random, 1, 2) : host.slots;
    }
    for (int count = features.outages ? between(random, 0, 2) : 0; count > 0; --count) {
      const double down = between(random, 0, 10);
      instance.outages.push_back({id, down, random() % 8 == 0 ? never : down + between(random, 1, 3)});
    }
  }
  instance.outages = merged_outages(instance.outages);
}

}  // namespace

Instance tiny_instance(std::uint64_t seed, const Features& features) {
  Random random(seed);
  Instance instance = with_hosts(std::vector<std::int32_t>(between(random, 1, 3)),
                                 features.horizon ? Capacity::horizon : Capacity::concurrent);
  instance.rules.objective = seed % 2 == 0 ? Objective::jobs : Objective::utilization;
  instance.rules.retries = features.retries ? between(random, 1, 2) : 0;
  instance.rules.execution = features.activities ? Execution::activities : Execution::timers;
  if (features.waiting) {
    instance.rules.queue = {.max_wait = static_cast<double>(between(random, 0, features.retries ? 2 : 3))};
  }
  add_tiny_hosts(instance, random, features);
  double now = 0;
  const bool anywhere = random() % 3 == 0;
  for (int count = between(random, 3, features.waiting ? 6 : 9); count > 0; --count) {
    now += between(random, 0, 3) < 2 ? 0 : 1;
    add_job(instance, some_hosts(random, instance.hosts.size(), anywhere ? 3 : between(random, count == 5 ? 0 : 1, 2)),
            now, features.zero_lengths && random() % 3 == 0 ? 0 : 2 * between(random, 1, 3),
            features.several_slots ? between(random, 1, 3) : 1);
    if (features.time_limits) {
      instance.details.time_limits.push_back(random() % 2 == 0 ? never : between(random, 1, 4));
    }
  }
  return instance;
}

double best_value_by_trial(const Instance& instance) {
  return Trial(instance, lives_of(instance, std::vector(instance.jobs.size(), true), false)).best();
}

double fewest_rejections_by_trial(const Instance& instance, const std::vector<bool>& counted) {
  return static_cast<double>(std::ranges::count(counted, true)) -
         Trial(instance, lives_of(instance, counted, true)).best();
}

bool can_all_end_by(Instance instance, const std::vector<bool>& jobs, double end) {
  instance.rules.queue = {.max_wait = std::max(end, 0.0)};
  instance.rules.retries = 0;
  auto lives = lives_of(instance, jobs, false);
  for (std::vector<Life>& own : lives) {
    std::erase_if(own, [&](const Life& life) { return life.attempts.back().finish > end; });
    for (Life& life : own) {
      life.value = 1;
    }
  }
  const auto count = static_cast<double>(std::ranges::count(jobs, true));
  return Trial(instance, lives).best(count - 0.5) == count;
}

}  // namespace slotsim::testing
