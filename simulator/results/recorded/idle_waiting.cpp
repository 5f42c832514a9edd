#include "results/recorded/idle_waiting.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "results/recorded/recorded_room.hpp"

namespace slotsim::results {
namespace {

struct RecordedEvent {
  double time = 0;
  bool is_start = false;  // ends come first
  JobId job = 0;

  bool operator<(const RecordedEvent& other) const {
    return std::tie(time, is_start, job) < std::tie(other.time, other.is_start, other.job);
  }
};

struct RecordedWait {
  double from = 0;
  double until = 0;
  JobId job = 0;
};

class RecordedSchedule {
 public:
  RecordedSchedule(const Instance& instance, JobId first_job, double rate_factor) : instance_(instance) {
    // Or rounding would start a job just before the end that it waited for.
    const auto in_microseconds = [](double time) { return std::rint(time * 1e6) / 1e6; };
    for (JobId job = 0; job < instance.jobs.size(); ++job) {
      const double wait = instance.details.recorded_waits[job];
      if (wait == never) {
        continue;
      }
      const double arrival = (instance.jobs[job].arrival - instance.jobs.front().arrival) * rate_factor;
      const RecordedWait waited{in_microseconds(arrival), in_microseconds(arrival + wait), job};
      if (const double end = in_microseconds(arrival + wait + instance.jobs[job].duration); end > waited.until) {
        events_.push_back({waited.until, true, job});
        events_.push_back({end, false, job});
      }
      if (job >= first_job && waited.until > waited.from) {
        waits_.push_back(waited);
        waited_ += waited.until - waited.from;
      }
    }
  }

  [[nodiscard]] double idle_share(std::int64_t most_checks) && {
    if (waits_.empty()) {
      return 0;
    }
    std::stable_sort(events_.begin(), events_.end());  // the faster sort on what is nearly in order
    // A check may look at every host.
    const std::int64_t affordable = std::max<std::int64_t>(1'000'000'000 / (std::ssize(instance_.hosts) + 1), 10'000);
    const std::int64_t checks = std::min(most_checks, affordable);
    constexpr std::int64_t most_samples = 200'000;
    return takes_at_most(checks) ? exact_share() : sampled_share(std::min(checks, most_samples));
  }

 private:
  [[nodiscard]] bool takes_at_most(std::int64_t checks) const {
    for (auto wait = waits_.begin(); wait != waits_.end() && checks >= 0; ++wait) {
      checks -= 1 + (std::ranges::lower_bound(events_, wait->until, {}, &RecordedEvent::time) -
                     std::ranges::upper_bound(events_, wait->from, {}, &RecordedEvent::time));
    }
    return checks >= 0;
  }

  // Returns the time of the next event.
  double advance(RecordedRoom& room, double now) {
    for (; next_ < events_.size() && events_[next_].time <= now; ++next_) {
      events_[next_].is_start ? room.start(events_[next_].job) : room.end(events_[next_].job);
    }
    return next_ < events_.size() ? events_[next_].time : never;
  }

  [[nodiscard]] double exact_share() {
    RecordedRoom room(instance_);
    std::vector<RecordedWait> waiting;
    auto coming = waits_.begin();
    double idle = 0;
    for (double now = 0; coming != waits_.end() || !waiting.empty();) {
      const double until = advance(room, now);
      for (; coming != waits_.end() && coming->from < until; ++coming) {
        waiting.push_back(*coming);
      }
      for (const RecordedWait& wait : waiting) {
        idle += room.has_room_for(wait.job) ? std::min(wait.until, until) - std::max(wait.from, now) : 0;
      }
      std::erase_if(waiting, [&](const RecordedWait& wait) { return wait.until <= until; });
      now = until;
    }
    return std::min(idle / waited_, 1.0);
  }

  // With all the waits laid end to end, one moment in each equal step. Its place in the step moves by the golden ratio,
  // so that a regular log cannot keep step with it.
  [[nodiscard]] double sampled_share(std::int64_t samples) {
    std::vector<std::pair<double, JobId>> moments;
    auto wait = waits_.begin();
    double before = 0;
    for (std::int64_t sample = 0; sample < samples; ++sample) {
      const auto steps = static_cast<double>(sample);
      const double at =
          (steps + std::fmod(0.5 + steps * 0.6180339887498949, 1)) * waited_ / static_cast<double>(samples);
      for (; wait + 1 != waits_.end() && before + (wait->until - wait->from) <= at; ++wait) {
        before += wait->until - wait->from;
      }
      moments.emplace_back(wait->from + (at - before), wait->job);
    }
    std::ranges::sort(moments);
    RecordedRoom room(instance_);
    double idle = 0;
    for (const auto& [time, job] : moments) {
      advance(room, time);
      idle += room.has_room_for(job) ? 1 : 0;
    }
    return idle / static_cast<double>(samples);
  }

  const Instance& instance_;
  std::vector<RecordedEvent> events_;
  std::size_t next_ = 0;
  std::vector<RecordedWait> waits_;  // in order of arrival
  double waited_ = 0;
};

}  // namespace

double idle_wait_share(const Instance& instance, JobId first_job, double rate_factor, std::int64_t most_checks) {
  return RecordedSchedule(instance, first_job, rate_factor).idle_share(most_checks);
}

}  // namespace slotsim::results
