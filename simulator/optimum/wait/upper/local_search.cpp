#include "optimum/wait/upper/local_search.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "optimum/wait/upper/calendar.hpp"

namespace slotsim::optimum {
namespace {

constexpr std::int64_t work_of_a_move = 5000;  // a pass has about one move for each job that waits
constexpr std::size_t few_hosts = 4;           // a job with no more eligible hosts tries them all

class Replanner {
 public:
  Replanner(const WaitProblem& problem, Timetable& timetable)
      : problem_(problem),
        instance_(problem.instance),
        timetable_(timetable),
        jobs_(timetable.jobs),
        calendar_(instance_, timetable),
        on_host_(instance_.hosts.size()),
        is_taken_(jobs_.size()) {
    const auto differs = [&](const Host& host) { return host.speed != instance_.hosts.front().speed; };
    has_speeds_ = std::ranges::any_of(instance_.hosts, differs);
  }

  [[nodiscard]] std::int64_t work() const { return calendar_.work() + work_; }

  // Goes through the jobs in order of start, and spends more on those that wait longer.
  void pass(std::int64_t most_work, const std::function<void()>& on_progress) {
    index_jobs();
    double weights = 0;
    double waiting = 0;
    for (const Start& start : starts_) {
      weights += std::sqrt(wait_of(start.job));
      waiting += wait_of(start.job) > 0 ? 1 : 0;
    }
    const double allowance = std::min(static_cast<double>(most_work), std::max(waiting, 8.0) * work_of_a_move);
    const std::int64_t end = work() + most_work;
    auto allowed = static_cast<double>(work());
    for (std::size_t place = 0; place < starts_.size() && weights > 0 && work() < end; ++place) {
      const JobId job = starts_[place].job;
      allowed += allowance * std::sqrt(wait_of(job)) / weights;
      if (wait_of(job) > 0 && static_cast<double>(work()) < allowed) {
        pull_forward(job);
      }
      while (wait_of(job) > 0 && static_cast<double>(work()) < allowed) {
        move(job, place);
      }
      if (place % 4096 == 0) {
        on_progress();
      }
    }
  }

 private:
  struct Start {
    double time;  // as it was when the pass began
    JobId job;
  };
  struct Taken {
    double key;
    JobId job;
  };

  [[nodiscard]] double wait_of(JobId job) const {
    return problem_.counted[job] && !jobs_[job].is_lost ? std::max(jobs_[job].start - arrival_of(job), 0.0) : 0;
  }
  [[nodiscard]] double arrival_of(JobId job) const { return instance_.jobs[job].arrival; }
  [[nodiscard]] double length_of(JobId job) const { return jobs_[job].finish - jobs_[job].start; }
  [[nodiscard]] double fraction() { return static_cast<double>(random_() >> 11U) * 0x1p-53; }
  [[nodiscard]] std::size_t below(std::size_t count) { return random_() % count; }
  [[nodiscard]] bool one_in(std::size_t count) { return below(count) == 0; }

  [[nodiscard]] static std::size_t first_from(std::span<const Start> starts, double time) {
    return std::ranges::lower_bound(starts, time, {}, &Start::time) - starts.begin();
  }

  void index_jobs() {
    constexpr std::int64_t work_of_sorting = 25;
    starts_.clear();
    for (std::vector<Start>& starts : on_host_) {
      starts.clear();
    }
    for (const JobId job : jobs_by_start(timetable_)) {
      starts_.push_back({jobs_[job].start, job});
      for (const Part& part : jobs_[job].parts) {
        on_host_[part.host].push_back(starts_.back());
      }
      work_ += work_of_sorting + std::ssize(jobs_[job].parts);
    }
  }

  void pull_forward(JobId job) {
    group_.clear();
    taken_.assign(1, {0, job});
    replan(arrival_of(job));
  }

  void move(JobId job, std::size_t place) {
    constexpr std::int64_t overhead = 60;
    work_ += overhead;
    // The job aims for its arrival, or for the start of a job that did not wait for it.
    const std::size_t first = std::min(first_from(starts_, arrival_of(job)), place);
    const Start rival = starts_[first + below(place - first + 1)];
    const double aim = std::min(one_in(2) ? arrival_of(job) : std::max(rival.time, arrival_of(job)), jobs_[job].start);
    choose_hosts(job, rival.job);

    taken_.clear();
    take(job);
    const std::size_t kind = below(5);
    const std::size_t scale = 4U << below(4);
    const std::size_t count = 1 + (scale + below(scale)) / group_.size();
    const double chance = fraction();
    for (const HostId host : group_) {
      const std::span<const Start> starts = on_host_[host];
      if (kind < 2) {
        take_those_in_the_way(starts, job, aim, kind == 0 ? 0 : 2 * chance * length_of(job), count);
      } else if (kind == 2) {
        take_long_stays(starts, aim, chance * chance * wait_of(job) / 2, count);
      } else {
        take_around(starts, jobs_[job].start, count / 2 + 1);
        take_around(starts, kind == 3 ? aim : jobs_[job].start, count / 2 + 1);
      }
    }
    for (const Taken& own : taken_) {
      is_taken_[own.job] = false;
    }
    replan(reorder(aim));
  }

  // The job's own hosts, and some that it might move to.
  void choose_hosts(JobId job, JobId rival) {
    const std::span eligible = instance_.eligible_hosts(job);
    group_.clear();
    const auto add = [&](HostId host) {
      if (std::ranges::find(group_, host) == group_.end()) {
        group_.push_back(host);
      }
    };
    for (const Part& part : jobs_[job].parts) {
      group_.push_back(part.host);
    }
    if (eligible.size() == group_.size() || one_in(6)) {
      return;
    }
    const std::size_t own = group_.size();
    for (const Part& part : jobs_[rival].parts) {
      if (group_.size() < 2 * own + 2 && std::ranges::binary_search(eligible, part.host)) {
        add(part.host);
      }
    }
    if (group_.size() == own || one_in(3)) {
      add(eligible[below(eligible.size())]);
    }
  }

  void take(JobId job) {
    if (!is_taken_[job] && !jobs_[job].is_lost) {
      is_taken_[job] = true;
      taken_.push_back({jobs_[job].start, job});
    }
  }

  // Up to `count` wanted jobs, from `first` on in one direction.
  template <typename Wanted>
  void take_some(std::span<const Start> starts, std::size_t first, int step, std::size_t count, const Wanted& wanted) {
    constexpr std::size_t reach = 250;
    for (std::size_t seen = 0, place = first; place < starts.size() && seen < reach && count > 0;
         ++seen, place += step, ++work_) {
      if (wanted(starts[place].job)) {
        take(starts[place].job);
        --count;
      }
    }
  }

  // Those that would run beside the job, and later ones that wait and so may gain from the change.
  void take_those_in_the_way(std::span<const Start> starts, JobId job, double aim, double least_wait,
                             std::size_t count) {
    const std::size_t first = first_from(starts, aim);
    const double end = aim + length_of(job);
    take_some(starts, first - 1, -1, count, [&](JobId own) { return jobs_[own].finish > aim; });
    take_some(starts, first, 1, count, [&](JobId own) { return jobs_[own].start <= end || wait_of(own) > least_wait; });
  }

  void take_long_stays(std::span<const Start> starts, double aim, double least_stay, std::size_t count) {
    const std::size_t first = first_from(starts, aim);
    take_some(starts, first - std::min(first, below(2 * count)), 1, count,
              [&](JobId own) { return jobs_[own].finish - arrival_of(own) > least_stay; });
  }

  void take_around(std::span<const Start> starts, double time, std::size_t count) {
    const std::size_t first = first_from(starts, time);
    take_some(starts, first - std::min(first, below(count + 1)), 1, count, [](JobId) { return true; });
  }

  // Mostly the waiting job moves up, or another one goes last, or both. Returns the first time that is at stake.
  double reorder(double aim) {
    const auto [least, most] = std::ranges::minmax(taken_, {}, &Taken::key);
    const double first = std::min(least.key, aim);
    if (one_in(5)) {
      const double noise = (most.key - first) * fraction() / 2;
      const bool by_length = one_in(2);
      for (Taken& own : taken_) {
        own.key += fraction() * (by_length ? length_of(own.job) : noise);
      }
    } else {
      const std::size_t change = below(3);
      if (change != 0) {
        taken_.front().key = one_in(2) ? -never : first + fraction() * (taken_.front().key - first);
      }
      if (change != 1) {
        taken_[below(taken_.size())].key = never;
      }
    }
    std::ranges::sort(taken_, {}, [](const Taken& own) { return std::pair(own.key, own.job); });
    return first;
  }

  // Empty for all its eligible hosts.
  std::span<const HostId> hosts_for(JobId job) {
    const std::span eligible = instance_.eligible_hosts(job);
    if (eligible.size() <= few_hosts) {
      return {};
    }
    hosts_.clear();
    for (const Part& part : jobs_[job].parts) {
      hosts_.push_back(part.host);
    }
    // A narrow job has no use for all the hosts of a wide one.
    const std::size_t count = std::min(group_.size(), 4 * hosts_.size() + 4);
    const std::size_t first = count < group_.size() ? below(group_.size() - count + 1) : 0;
    for (const HostId host : std::span(group_).subspan(first, count)) {
      if (eligible.size() == instance_.hosts.size() || std::ranges::binary_search(eligible, host)) {
        hosts_.push_back(host);
      }
    }
    std::ranges::sort(hosts_);
    hosts_.erase(std::ranges::unique(hosts_).begin(), hosts_.end());
    work_ += 2 * std::ssize(hosts_);
    return hosts_;
  }

  void replan(double from) {
    constexpr std::int64_t work_of_a_job = 12;
    double left = 0;
    for (const Taken& own : taken_) {
      left += wait_of(own.job);
      calendar_.release(own.job, jobs_[own.job]);
    }
    left *= 1 + 1e-14;
    work_ += work_of_a_job * std::ssize(taken_);
    found_.resize(std::max(found_.size(), taken_.size()));
    const bool ends_soonest = has_speeds_ && one_in(2);
    std::size_t placed = 0;
    for (; placed < taken_.size(); ++placed) {
      const JobId job = taken_[placed].job;
      const double arrival = arrival_of(job);
      const double latest = problem_.counted[job] ? arrival + left : never;
      if (!calendar_.find(job, {std::max(arrival, from), latest, hosts_for(job), ends_soonest}, found_[placed])) {
        break;
      }
      left -= problem_.counted[job] ? found_[placed].start - arrival : 0;
      calendar_.reserve(job, found_[placed]);
    }
    for (std::size_t index = 0; index < taken_.size(); ++index) {
      const JobId job = taken_[index].job;
      if (placed == taken_.size()) {
        std::swap(jobs_[job], found_[index]);
      } else if (index >= placed) {
        calendar_.reserve(job, jobs_[job]);
      } else if (!is_unchanged(jobs_[job], found_[index])) {
        calendar_.release(job, found_[index]);
        calendar_.reserve(job, jobs_[job]);
      }
    }
  }

  [[nodiscard]] static bool is_unchanged(const Reservation& old, const Reservation& found) {
    return old.start == found.start && old.finish == found.finish && old.devices.empty() && old.parts.size() == 1 &&
           found.parts.size() == 1 && old.parts.front().host == found.parts.front().host;
  }

  const WaitProblem& problem_;
  const Instance& instance_;
  const Timetable& timetable_;
  std::vector<Reservation>& jobs_;
  Calendar calendar_;
  bool has_speeds_ = false;
  std::vector<Start> starts_;
  std::vector<std::vector<Start>> on_host_;
  Random random_{1};
  std::int64_t work_ = 0;
  // Of one move.
  std::vector<HostId> group_;
  std::vector<Taken> taken_;
  std::vector<bool> is_taken_;
  std::vector<Reservation> found_;
  std::vector<HostId> hosts_;
};

}  // namespace

void shorten_waits(const WaitProblem& problem, const LocalSearch& search, Timetable& timetable) {
  constexpr std::size_t least_passes = 6;
  std::vector<double> totals{total_wait(problem, timetable)};
  if (totals.back() <= search.enough) {
    return;
  }
  Replanner replanner(problem, timetable);
  const auto on_progress = [&] {
    if (search.progress) {
      search.progress(std::min(1.0, static_cast<double>(replanner.work()) / static_cast<double>(search.most_work)));
    }
  };
  while (replanner.work() < search.most_work && totals.back() > search.enough &&
         (totals.size() <= least_passes || totals.back() < (1 - search.least_gain) * totals[totals.size() / 2])) {
    replanner.pass(search.most_work - replanner.work(), on_progress);
    totals.push_back(total_wait(problem, timetable));
  }
}

}  // namespace slotsim::optimum
