#include "optimum/wait/upper/list_scheduling.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>
#include <set>
#include <utility>

#include "optimum/wait/upper/calendar.hpp"

namespace slotsim::optimum {
namespace {

Timetable lost_jobs_of(const Timetable& base) {
  Timetable lost{std::vector<Reservation>(base.jobs.size()), base.earlier};
  for (JobId job = 0; job < base.jobs.size(); ++job) {
    if (base.jobs[job].is_lost) {
      lost.jobs[job] = base.jobs[job];
    }
  }
  return lost;
}

// A timetable that is being filled.
class Draft {
 public:
  Draft(const WaitProblem& problem, Timetable begun, std::int64_t most_work)
      : problem_(problem),
        timetable_(std::move(begun)),
        calendar_(problem.instance, timetable_),
        most_work_(static_cast<double>(most_work)) {}

  [[nodiscard]] const Reservation& operator[](JobId job) const { return timetable_.jobs[job]; }
  [[nodiscard]] bool lacks(JobId job) const { return problem_.started[job] && timetable_.jobs[job].start == never; }

  bool place(JobId job, const Calendar::Request& request) {
    if (!calendar_.find(job, request, timetable_.jobs[job])) {
      timetable_.jobs[job].start = never;
      return false;
    }
    calendar_.reserve(job, timetable_.jobs[job]);
    ++placed_;
    return true;
  }

  void add_work(std::int64_t work) { other_work_ += work; }
  // Tells early, so that little is wasted.
  [[nodiscard]] bool is_too_slow() const {
    const double share = 0.2 + static_cast<double>(placed_) / static_cast<double>(timetable_.jobs.size());
    return static_cast<double>(calendar_.work() + other_work_) > share * most_work_;
  }

  std::optional<Timetable> finish() && {
    const Instance& instance = problem_.instance;
    for (JobId job = 0; job < instance.jobs.size(); ++job) {
      // A search through the whole timetable is long, and after the last arrival there is room.
      const bool hurries = !problem_.counted[job] && is_too_slow();
      if (lacks(job) && (static_cast<double>(calendar_.work()) > 2 * most_work_ ||
                         !place(job, {.from = instance.jobs[hurries ? instance.jobs.size() - 1 : job].arrival}))) {
        return std::nullopt;
      }
    }
    return std::move(timetable_);
  }

 private:
  const WaitProblem& problem_;
  Timetable timetable_;
  Calendar calendar_;
  double most_work_;
  std::int64_t other_work_ = 0;
  std::int64_t placed_ = 0;
};

class OrderedDispatcher {
 public:
  OrderedDispatcher(const WaitProblem& problem, const Timetable& base, Listing listing)
      : problem_(problem),
        instance_(problem.instance),
        keys_(listing.keys),
        draft_(problem, lost_jobs_of(base), listing.most_work),
        free_(instance_.hosts.size()),
        free_in_all_(instance_.total_slots()) {
    std::ranges::transform(instance_.hosts, free_.begin(), &Host::slots);
    for (const Outage& outage : instance_.outages) {
      if (outage.up < never) {
        openings_.push({outage.up, outage.host, 0});
      }
    }
  }

  std::optional<Timetable> run() && {
    JobId next = 0;
    while (next < instance_.jobs.size() || !openings_.empty()) {
      const double now = std::min(next < instance_.jobs.size() ? instance_.jobs[next].arrival : never,
                                  openings_.empty() ? never : openings_.top().time);
      open_hosts(now);
      arrived_.clear();
      for (; next < instance_.jobs.size() && instance_.jobs[next].arrival <= now; ++next) {
        if (problem_.counted[next] && draft_.lacks(next)) {
          arrived_.emplace_back(keys_[next], next);
        }
      }
      std::ranges::sort(arrived_);
      serve(now);
      if (draft_.is_too_slow()) {
        return std::nullopt;
      }
    }
    return std::move(draft_).finish();
  }

 private:
  struct Opening {
    double time;
    HostId host;
    std::int32_t slots;

    auto operator<=>(const Opening&) const = default;
  };
  using Entry = std::pair<double, JobId>;

  void open_hosts(double now) {
    opened_.clear();
    for (; !openings_.empty() && openings_.top().time <= now; openings_.pop()) {
      const auto [time, host, slots] = openings_.top();
      free_[host] += slots;
      free_in_all_ += slots;
      if (opened_.empty() || opened_.back() != host) {
        opened_.push_back(host);
      }
    }
  }

  // A job that has waited can only have found room where some was just made.
  void serve(double now) {
    constexpr int depth = 100;
    constexpr int spanning_cost = 16;
    auto fresh = arrived_.begin();
    const auto serve_arrivals_before = [&](const Entry& limit) {
      for (; fresh != arrived_.end() && *fresh < limit; ++fresh) {
        if (!start(fresh->second, now, false)) {
          missed_.push_back(*fresh);
        }
      }
    };
    int left = opened_.empty() ? 0 : depth;
    for (auto entry = waiting_.begin(); entry != waiting_.end() && left > 0 && free_in_all_ > 0;) {
      serve_arrivals_before(*entry);
      const JobId job = entry->second;
      const bool spans = instance_.shape(job).nodes != 1;
      if (start(job, now, !spans && !is_mostly_idle())) {
        entry = waiting_.erase(entry);
      } else {
        left -= spans && instance_.jobs[job].slots <= free_in_all_ ? spanning_cost : 1;
        ++entry;
      }
    }
    serve_arrivals_before({never, no_host});
    waiting_.insert(missed_.begin(), missed_.end());
    missed_.clear();
  }

  // Once little runs, the hosts that fell idle unnoticed must be found again.
  [[nodiscard]] bool is_mostly_idle() const { return 2 * free_in_all_ > total_slots_; }

  bool start(JobId job, double now, bool only_where_opened) {
    draft_.add_work(2);
    if (instance_.jobs[job].slots > free_in_all_ || draft_.is_too_slow()) {
      return false;
    }
    const std::span eligible = instance_.eligible_hosts(job);
    const bool is_anywhere = eligible.size() == instance_.hosts.size();
    const std::span hosts =
        only_where_opened && opened_.size() < eligible.size() ? std::span<const HostId>(opened_) : eligible;
    const std::int32_t least = smallest_part(instance_, job);
    hosts_.clear();
    for (const HostId host : hosts) {
      if (free_[host] >= least &&
          (is_anywhere || hosts.data() == eligible.data() || std::ranges::binary_search(eligible, host))) {
        hosts_.push_back(host);
      }
    }
    draft_.add_work(std::ssize(hosts) / 4);
    if (hosts_.empty() || !draft_.place(job, {.from = now, .latest = now, .hosts = hosts_})) {
      return false;
    }
    for (const Part& part : draft_[job].parts) {
      const std::int32_t slots = instance_.shape(job).exclusive ? instance_.hosts[part.host].slots : part.slots;
      if (draft_[job].finish > now) {
        free_[part.host] -= slots;
        free_in_all_ -= slots;
        openings_.push({draft_[job].finish, part.host, slots});
      }
    }
    return true;
  }

  const WaitProblem& problem_;
  const Instance& instance_;
  std::span<const double> keys_;
  Draft draft_;
  std::vector<std::int32_t> free_;  // at most; only spares the calendar some questions
  std::int64_t free_in_all_;
  std::int64_t total_slots_ = free_in_all_;
  std::priority_queue<Opening, std::vector<Opening>, std::greater<>> openings_;
  std::set<Entry> waiting_;
  std::vector<Entry> arrived_;
  std::vector<Entry> missed_;
  std::vector<HostId> opened_;
  std::vector<HostId> hosts_;
};

}  // namespace

std::optional<Timetable> list_in_order(const WaitProblem& problem, const Timetable& base, Listing listing) {
  Draft draft(problem, lost_jobs_of(base), listing.most_work);
  std::vector<std::pair<double, JobId>> order;
  for (JobId job = 0; job < base.jobs.size(); ++job) {
    if (problem.counted[job] && draft.lacks(job)) {
      order.emplace_back(listing.keys[job], job);
    }
  }
  std::ranges::sort(order);
  for (const auto& [key, job] : order) {
    if (!draft.place(job, {.from = problem.instance.jobs[job].arrival}) || draft.is_too_slow()) {
      return std::nullopt;
    }
  }
  return std::move(draft).finish();
}

std::optional<Timetable> dispatch_in_order(const WaitProblem& problem, const Timetable& base, Listing listing) {
  return OrderedDispatcher(problem, base, listing).run();
}

std::optional<Timetable> with_the_other_jobs(const WaitProblem& problem, Timetable timetable) {
  return Draft(problem, std::move(timetable), std::numeric_limits<std::int64_t>::max()).finish();
}

}  // namespace slotsim::optimum
