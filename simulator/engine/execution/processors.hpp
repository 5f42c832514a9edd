// The jobs that compute, and when they are done. SimGrid shares out each host's cores.
//
// All the jobs of a host advance at one pace: the share of their cores that SimGrid grants, times the speed profile.
// So each host keeps a clock of its own that runs at that pace, and a job ends when that clock has advanced by the
// job's run time. While the pace is 1 the host's clock is the real one, to the last bit, and so are the ends.
// A job that spans hosts has such a clock to itself, which follows whichever of its hosts is slowest at the moment.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/execution/machines.hpp"
#include "engine/min_heap.hpp"
#include "model/schedule.hpp"

namespace slotsim::engine {

// An end that was worked out from rates carries rounding errors, so it joins any instant that is this close.
inline constexpr double end_slack = 1e-6;

// The speed of the slowest of these hosts, without contention or a speed profile.
[[nodiscard]] double slowest_speed_of(const Instance& instance, std::span<const Part> parts);

class Processors {
 public:
  struct Done {
    JobId job;
    bool is_exact;  // nothing slowed or delayed it
  };
  struct NextDates {
    double exact;
    double inexact;  // may be moved by up to `end_slack`
  };

  Processors(const Instance& instance, Machines& machines);

  void start(JobId job, std::span<const Part> parts, double now);
  // For a job that computes.
  void stop(JobId job, double now);
  // For a host on which none computes.
  void turn_off(HostId host);
  // One of the jobs that compute on the host.
  [[nodiscard]] std::optional<JobId> job_on(HostId host) const;

  // When a job next ends or a speed profile steps. Call before the clock moves.
  [[nodiscard]] NextDates next_dates();
  // Valid until the next call.
  [[nodiscard]] std::span<const Done> take_done(double now);

 private:
  using TrackId = std::uint32_t;  // the hosts' tracks come first, so a host's number is that of its track
  static constexpr TrackId no_track = no_host;

  struct PacedClock {
    double since = 0;
    double reading_then = 0;
    double pace = 1;

    [[nodiscard]] double reading(double date) const { return reading_then + (date - since) * pace; }
    [[nodiscard]] double date_of(double later) const {
      return pace > 0 ? since + (later - reading_then) / pace : never;
    }
  };
  struct Share {
    double end;  // on the track's clock
    JobId job;
    std::uint32_t attempt;
    bool operator>(const Share& other) const { return std::pair(end, job) > std::pair(other.end, other.job); }
  };
  // Jobs that advance at one pace.
  struct Track {
    PacedClock clock;
    MinHeap<Share> shares;   // the top is never that of an attempt that is over
    std::uint32_t plan = 0;  // the events of earlier plans are stale
  };
  struct Processor {
    Track track;  // of the jobs that are on this host alone
    const platform::Profile* profile = nullptr;
    std::vector<TrackId> spans;
    double pace = 1;
    std::int32_t busy_slots = 0;
  };
  // A job on several hosts.
  struct Span {
    Track track;
    std::vector<Part> parts;  // empty while it waits to be used again
    double speed = 1;         // at which the pace is 1
    bool needs_plan = false;
  };
  struct Attempt {
    TrackId track = no_track;
    std::uint32_t number = 0;
  };
  // A date, a track and its plan.
  using Events = MinHeap<std::tuple<double, TrackId, std::uint32_t>>;

  [[nodiscard]] bool is_host(TrackId id) const { return id < processors_.size(); }
  [[nodiscard]] Span& span_of(TrackId id) { return spans_[id - processors_.size()]; }
  [[nodiscard]] Track& track_of(TrackId id) { return is_host(id) ? processors_[id].track : span_of(id).track; }
  [[nodiscard]] bool is_exact(const Track& track) const;
  [[nodiscard]] bool is_done(const Track& track) const;

  [[nodiscard]] TrackId open_span(std::span<const Part> parts, double speed);
  void close_span(TrackId id);
  // The caller plans the host again, if the job had just one.
  void remove(JobId job);

  [[nodiscard]] double first_date(Events& events);
  void serve(Events& events, double until);
  void plan_host(HostId host);
  void plan_later(TrackId span);
  void plan_spans();
  void plan_track(TrackId id, double pace, double until);

  const Instance& instance_;
  Machines& machines_;
  double now_ = 0;
  std::vector<platform::HostExecution> executions_;
  std::vector<Processor> processors_;
  std::vector<Span> spans_;
  std::vector<TrackId> unused_spans_;
  std::vector<TrackId> spans_to_plan_;  // put off, so that a job reads its hosts once however many of them change
  std::vector<Attempt> attempts_;
  Events exact_events_;
  Events inexact_events_;
  std::vector<Done> done_;
};

}  // namespace slotsim::engine
