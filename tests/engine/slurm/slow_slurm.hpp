// The Slurm queue as docs/slurm-queue.md states it, written to be read: it looks at every second, plans for every
// waiting job, and works out what is free from the list of running jobs. Times must be whole, and no host may go down.
#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "model/limit_ledger.hpp"
#include "policies/builtin/slurm_nodes.hpp"
#include "tests/engine/cluster/slow_hosts.hpp"

namespace slotsim::testing {

// Jobs go to their first open hosts, in order of their `priority` column.
class SlowSlurm {
 public:
  // A job's `duration` is how long it is pending if it is among `cancelled`.
  SlowSlurm(const Instance& instance, std::set<JobId> cancelled)
      : holdings(instance.jobs.size()),
        instance_(instance),
        settings_(instance.rules.queue->slurm),
        hosts_(instance),
        limits_(instance, instance.rules.queue->limits),
        cancelled_(std::move(cancelled)) {
    for (; arrived_ < instance.jobs.size() || !waiting_.empty(); ++now_) {
      take_events();
      while (run_due_passes()) {
      }
    }
  }

  std::vector<Holding> holdings;
  int backfilled = 0;

 private:
  using Hosts = std::set<HostId>;
  struct Reserved {
    double start;
    double end;
    Hosts hosts;
  };
  struct Periodic {
    bool has_news = false;
    double last = -1;

    bool take(double now, double interval) {
      const bool is_due = has_news && interval > 0 && std::fmod(now, interval) == 0 && last != now;
      last = is_due ? now : last;
      has_news = has_news && !is_due;
      return is_due;
    }
  };

  void note_change() { full_.has_news = backfill_.has_news = true; }

  void take_events() {
    const std::size_t gone =
        std::erase_if(running_,
                      [&](const auto& entry) {
                        if (entry.second == now_) {
                          limits_.give_back(entry.first);
                        }
                        return entry.second == now_;
                      }) +
        std::erase_if(waiting_, [&](JobId job) {
          return cancelled_.contains(job) && instance_.jobs[job].arrival + instance_.jobs[job].duration == now_;
        });
    if (gone > 0) {
      quick_due_ = now_;
      note_change();
    }
    for (; arrived_ < instance_.jobs.size() && instance_.jobs[arrived_].arrival == now_; ++arrived_) {
      if (cancelled_.contains(arrived_)) {
        waiting_.push_back(arrived_);
      } else if (limits_.could_ever_admit(arrived_) && fits(arrived_, eligible(arrived_), never)) {
        waiting_.push_back(arrived_);
        quick_due_ = std::min(quick_due_, std::max(now_, last_quick_ + settings_.batch_sched_delay));
        note_change();
      }
    }
    std::ranges::sort(waiting_, {}, [&](JobId job) {
      return std::tuple(settings_.tiers.contains(instance_.details.queues[job]) ? 0 : 1,
                        -instance_.details.priorities[job], instance_.jobs[job].arrival, cancelled_.contains(job), job);
    });
  }

  bool run_due_passes() {
    const bool is_quick = quick_due_ == now_;
    if (is_quick) {
      last_quick_ = now_;
      quick_due_ = never;
    }
    const bool is_full = full_.take(now_, settings_.sched_interval);
    if (is_quick || is_full) {
      main_pass(is_full ? 0 : settings_.default_queue_depth);
    }
    const bool backfills = backfill_.take(now_, settings_.backfill ? settings_.bf_interval : 0);
    if (backfills) {
      backfill_pass();
    }
    return is_quick || is_full || backfills;
  }

  [[nodiscard]] Hosts eligible(JobId job) const {
    return {instance_.eligible_hosts(job).begin(), instance_.eligible_hosts(job).end()};
  }
  [[nodiscard]] double expected_end(JobId job) const { return std::max(holdings[job].end, now_ + 1); }
  [[nodiscard]] double length(JobId job) const { return instance_.details.requested_times[job]; }

  [[nodiscard]] Free free_at(HostId host, double time) const {
    Free free = hosts_.empty(host);
    for (const auto& [job, finish] : running_) {
      if (expected_end(job) > time) {
        hosts_.take(free, host, holdings[job]);
      }
    }
    return free;
  }

  [[nodiscard]] bool fits(JobId job, const Hosts& hosts, double time) const {
    std::vector<std::int32_t> slots;
    for (const HostId host : hosts) {
      slots.push_back(hosts_.most_slots(job, host, free_at(host, time)));
    }
    return hosts_.are_enough(job, slots);
  }

  void start(JobId job, Hosts hosts) {
    Holding& holding = holdings[job] = {job, now_, now_ + length(job)};
    for (std::int32_t left = instance_.jobs[job].slots; left > 0; left -= holding.parts.back().slots) {
      const std::int32_t least = hosts_.part_size(job, holding.parts.size());
      const auto most = [&](HostId host) { return hosts_.most_slots(job, host, free_at(host, now_)); };
      const HostId host = *std::ranges::find_if(hosts, [&](HostId one) { return most(one) >= least; });
      const std::int32_t slots = instance_.shape(job).nodes == any_nodes ? std::min(left, most(host)) : least;
      hosts_.add_part(holding, {host, slots}, free_at(host, now_), free_at(host, now_));
      hosts.erase(host);
    }
    running_[job] = now_ + instance_.jobs[job].duration;
    in_order_of_start_.push_back(job);
    limits_.take(job);
    std::erase(waiting_, job);
    note_change();
  }

  [[nodiscard]] bool is_held(JobId job) const { return !cancelled_.contains(job) && !limits_.admits(job); }

  void main_pass(std::int64_t depth) {
    std::set<std::string> blocked;
    std::map<std::string, std::int64_t> seen;
    Hosts closed;
    std::int64_t all_seen = 0;
    for (const JobId job : std::vector(waiting_)) {
      const std::string& partition = instance_.details.queues[job];
      if ((settings_.partition_job_depth > 0 && ++seen[partition] > settings_.partition_job_depth) ||
          (depth > 0 && ++all_seen > depth) || blocked.contains(partition) || is_held(job)) {
        continue;
      }
      Hosts open = eligible(job);
      std::erase_if(open, [&](HostId host) { return closed.contains(host); });
      if (!fits(job, open, now_)) {
        blocked.insert(partition);
        for (JobId other = 0; other < instance_.jobs.size(); ++other) {
          closed.merge(instance_.details.queues[other] == partition ? eligible(other) : Hosts());
        }
      } else if (!cancelled_.contains(job)) {
        start(job, open);
      }
    }
  }

  [[nodiscard]] std::vector<JobId> backfill_candidates() const {
    std::vector<JobId> candidates;
    for (const JobId job : waiting_) {
      const auto is_below = [&](const NameColumn& names, std::int64_t cap) {
        return cap == 0 || names[job].empty() ||
               std::ranges::count(candidates, names.ids[job], [&](JobId other) { return names.ids[other]; }) < cap;
      };
      if (std::ssize(candidates) < settings_.bf_max_job_test && !is_held(job) &&
          is_below(instance_.details.queues, settings_.bf_max_job_part) &&
          is_below(instance_.details.users, settings_.bf_max_job_user)) {
        candidates.push_back(job);
      }
    }
    return candidates;
  }

  [[nodiscard]] Hosts unreserved(JobId job, double from) const {
    Hosts hosts = eligible(job);
    for (const Reserved& reserved : reservations_) {
      if (reserved.end > from && reserved.start <= from + length(job)) {
        std::erase_if(hosts, [&](HostId host) { return reserved.hosts.contains(host); });
      }
    }
    return hosts;
  }

  // Releases the running jobs batch by batch, and tests after each.
  [[nodiscard]] double expected_start(JobId job, const Hosts& hosts) const {
    std::vector<JobId> ending = in_order_of_start_;
    std::erase_if(ending, [&](JobId other) { return !running_.contains(other); });
    std::ranges::stable_sort(ending, {}, [&](JobId other) { return holdings[other].end; });
    double time = now_;
    double origin = never;
    double batch = 30;
    for (std::size_t at = 0; !fits(job, hosts, time);) {
      if (at == ending.size()) {
        return never;
      }
      const auto is_next_due = [&] { return at == ending.size() || expected_end(ending[at]) <= origin + batch; };
      for (bool goes_on = true; goes_on && at < ending.size();) {
        const JobId other = ending[at++];
        if (std::ranges::any_of(holdings[other].parts, [&](Part part) { return hosts.contains(part.host); })) {
          time = expected_end(other);
          origin = std::min(origin, 30 * std::ceil(time / 30));
          goes_on = is_next_due();
        }
      }
      do {
        batch *= 2;
      } while (!is_next_due());
    }
    return time;
  }

  [[nodiscard]] Hosts choose(JobId job, const Hosts& hosts, double time) const {
    const Shape shape = instance_.shape(job);
    const bool any = shape.nodes == any_nodes;
    const bool has_devices = std::any_of(shape.demands.begin() + (shape.demands.empty() ? 0 : 1), shape.demands.end(),
                                         [](Quantity demand) { return demand > 0; });
    std::vector<policies::FittingNode> large;
    std::vector<policies::FittingNode> small;
    for (const HostId host : hosts) {
      const Free free = free_at(host, time);
      const std::int32_t slots = hosts_.most_slots(job, host, free);
      if (slots >= hosts_.part_size(job, std::max(shape.nodes, 1) - 1)) {
        (slots >= hosts_.part_size(job, 0) ? large : small)
            .push_back({host, has_devices ? 1 : static_cast<std::int32_t>(free.slots), any ? slots : 1});
      }
    }
    std::vector<HostId> chosen;
    policies::NodeChooser().choose(large, any ? instance_.jobs[job].slots : shape.nodes, chosen);
    policies::NodeChooser().choose(small, shape.nodes - std::ssize(chosen), chosen);
    return {chosen.begin(), chosen.end()};
  }

  [[nodiscard]] double next_attempt(JobId job, double attempt) const {
    std::set<double> changes;
    for (const Reserved& other : reservations_) {
      changes.insert({other.start, other.end});
    }
    const auto is_reserved = [&](HostId host, double time) {
      return std::ranges::any_of(reservations_, [&](const Reserved& other) {
        return other.start <= time && time < other.end && other.hosts.contains(host);
      });
    };
    int beyond = 0;
    for (auto time = changes.upper_bound(attempt); time != changes.end() && beyond < 2; ++time) {
      if (std::ranges::any_of(eligible(job), [&](HostId host) {
            return is_reserved(host, *time - 0.5) && !is_reserved(host, *time);
          })) {
        return *time;
      }
      beyond += *time > attempt + length(job) ? 1 : 0;
    }
    return never;
  }

  void reserve(JobId job) {
    const auto share_a_host = [](const Hosts& one, const Hosts& other) {
      return std::ranges::any_of(one, [&](HostId host) { return other.contains(host); });
    };
    const auto rounded = [&](double time) { return time - std::fmod(time, settings_.bf_resolution); };
    for (double attempt = now_; attempt <= now_ + settings_.bf_window;) {
      const double next = next_attempt(job, attempt);
      const Hosts hosts = unreserved(job, attempt);
      const double expected = expected_start(job, hosts);
      if (expected > std::min(next, now_ + settings_.bf_window)) {
        attempt = next;
        continue;
      }
      attempt = std::max(attempt, expected);
      const Reserved own{rounded(attempt), rounded(attempt + std::max(length(job), settings_.bf_resolution)),
                         choose(job, hosts, expected)};
      if (std::ranges::none_of(reservations_, [&](const Reserved& other) {
            return other.start < own.end && own.start < other.end && share_a_host(own.hosts, other.hosts);
          })) {
        reservations_.push_back(own);
        return;
      }
    }
  }

  void backfill_pass() {
    reservations_.clear();
    std::int64_t starts = 0;
    for (const JobId job : backfill_candidates()) {
      if (is_held(job) || (starts > 0 && starts == settings_.bf_max_job_start)) {
        continue;
      }
      if (!fits(job, unreserved(job, now_), now_)) {
        reserve(job);
      } else if (!cancelled_.contains(job)) {
        start(job, unreserved(job, now_));
        ++starts;
        backfilled += reservations_.empty() ? 0 : 1;
      }
    }
  }

  const Instance& instance_;
  const SlurmSettings& settings_;
  SlowHosts hosts_;
  LimitLedger limits_;
  std::set<JobId> cancelled_;
  double now_ = 0;
  JobId arrived_ = 0;
  std::vector<JobId> waiting_;
  std::map<JobId, double> running_;  // with their real ends
  std::vector<JobId> in_order_of_start_;
  std::vector<Reserved> reservations_;
  double quick_due_ = never;
  double last_quick_ = -never;
  Periodic full_;
  Periodic backfill_;
};

}  // namespace slotsim::testing
