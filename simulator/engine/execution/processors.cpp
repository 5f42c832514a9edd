#include "engine/execution/processors.hpp"

#include <algorithm>

namespace slotsim::engine {

double slowest_speed_of(const Instance& instance, std::span<const Part> parts) {
  double slowest = never;
  for (const Part& part : parts) {
    slowest = std::min(slowest, instance.hosts[part.host].speed);
  }
  return slowest;
}

Processors::Processors(const Instance& instance, Machines& machines)
    : instance_(instance),
      machines_(machines),
      executions_(machines.start_executions()),
      processors_(instance.hosts.size()),
      attempts_(instance.jobs.size()) {
  for (HostId host = 0; host < processors_.size(); ++host) {
    processors_[host].profile = machines.speed_profile(host);
  }
}

// Both are about the track's next job to end.
bool Processors::is_exact(const Track& track) const {
  return track.clock.since == 0 && track.clock.pace == 1 && instance_.input_bytes(track.shares.top().job) == 0;
}

bool Processors::is_done(const Track& track) const {
  const double end = track.shares.top().end;
  return end <= track.clock.reading(now_) || track.clock.date_of(end) <= now_ + (is_exact(track) ? 0 : end_slack);
}

void Processors::start(JobId job, std::span<const Part> parts, double now) {
  now_ = now;
  const double speed = slowest_speed_of(instance_, parts);
  Attempt& attempt = attempts_[job];
  attempt = {parts.size() == 1 ? parts.front().host : open_span(parts, speed), attempt.number + 1};
  Track& track = track_of(attempt.track);
  track.shares.push({time_after(track.clock.reading(now), instance_.jobs[job].duration / speed), job, attempt.number});
  for (const Part& part : parts) {
    processors_[part.host].busy_slots += part.slots;
    plan_host(part.host);
  }
}

Processors::TrackId Processors::open_span(std::span<const Part> parts, double speed) {
  if (unused_spans_.empty()) {
    unused_spans_.push_back(static_cast<TrackId>(processors_.size() + spans_.size()));
    spans_.emplace_back();
  }
  const TrackId id = unused_spans_.back();
  unused_spans_.pop_back();
  Span& span = span_of(id);
  span.track.clock = {};
  span.parts.assign(parts.begin(), parts.end());
  span.speed = speed;
  for (const Part& part : parts) {
    processors_[part.host].spans.push_back(id);
  }
  plan_later(id);
  return id;
}

void Processors::close_span(TrackId id) {
  Span& span = span_of(id);
  ++span.track.plan;
  for (const Part& part : std::exchange(span.parts, {})) {
    std::erase(processors_[part.host].spans, id);
    processors_[part.host].busy_slots -= part.slots;
    plan_host(part.host);
  }
  unused_spans_.push_back(id);
}

void Processors::remove(JobId job) {
  const TrackId id = std::exchange(attempts_[job].track, no_track);
  const auto is_over = [&](const Share& share) {
    return attempts_[share.job].track == no_track || attempts_[share.job].number != share.attempt;
  };
  for (MinHeap<Share>& shares = track_of(id).shares; !shares.empty() && is_over(shares.top());) {
    shares.pop();
  }
  if (is_host(id)) {
    processors_[id].busy_slots -= instance_.jobs[job].slots;
  } else {
    close_span(id);
  }
}

void Processors::stop(JobId job, double now) {
  now_ = now;
  const TrackId id = attempts_[job].track;
  remove(job);
  if (is_host(id)) {
    plan_host(id);
  }
}

void Processors::turn_off(HostId host) {
  machines_.turn_off(host);
  executions_[host].outlast_outage();
}

std::optional<JobId> Processors::job_on(HostId host) const {
  const Processor& processor = processors_[host];
  const Track& track =
      processor.spans.empty() ? processor.track : spans_[processor.spans.back() - processors_.size()].track;
  return track.shares.empty() ? std::nullopt : std::optional(track.shares.top().job);
}

double Processors::first_date(Events& events) {
  for (; !events.empty(); events.pop()) {
    if (const auto& [date, id, plan] = events.top(); plan == track_of(id).plan) {
      return date;
    }
  }
  return never;
}

Processors::NextDates Processors::next_dates() {
  plan_spans();
  return {first_date(exact_events_), first_date(inexact_events_)};
}

std::span<const Processors::Done> Processors::take_done(double now) {
  now_ = now;
  done_.clear();
  serve(exact_events_, now);
  do {
    serve(inexact_events_, now + end_slack);
    plan_spans();
  } while (first_date(inexact_events_) <= now + end_slack);
  return done_;
}

void Processors::serve(Events& events, double until) {
  while (first_date(events) <= until) {
    const TrackId id = std::get<1>(events.top());
    events.pop();
    for (const Track& track = track_of(id); !track.shares.empty() && is_done(track);) {
      done_.push_back({track.shares.top().job, is_exact(track)});
      remove(done_.back().job);
    }
    if (is_host(id)) {
      plan_host(id);
    } else {
      plan_later(id);
    }
  }
}

// Tells SimGrid of the host's present load, and dates the host's next end and the next step of its profile.
void Processors::plan_host(HostId host) {
  Processor& processor = processors_[host];
  machines_.read_meter(host);
  const auto [factor, until] = processor.profile == nullptr || processor.busy_slots == 0
                                   ? platform::ProfileReading{1, never}
                                   : platform::read_at(*processor.profile, now_);
  const double demand = static_cast<double>(processor.busy_slots) / std::max(instance_.hosts[host].cores, 1);
  const double pace = executions_[host].ask_for(demand) * factor.value_or(1);
  if (std::exchange(processor.pace, pace) != pace) {
    std::ranges::for_each(processor.spans, [this](TrackId span) { plan_later(span); });
  }
  plan_track(host, pace, until);
}

void Processors::plan_later(TrackId span) {
  if (!std::exchange(span_of(span).needs_plan, true)) {
    spans_to_plan_.push_back(span);
  }
}

void Processors::plan_spans() {
  for (const TrackId id : spans_to_plan_) {
    Span& span = span_of(id);
    span.needs_plan = false;
    double slowest = never;
    for (const Part& part : span.parts) {
      slowest = std::min(slowest, instance_.hosts[part.host].speed * processors_[part.host].pace);
    }
    plan_track(id, slowest / span.speed, never);
  }
  spans_to_plan_.clear();
}

// The pace holds until `until`, unless jobs come or go.
void Processors::plan_track(TrackId id, double pace, double until) {
  Track& track = track_of(id);
  ++track.plan;
  if (track.shares.empty()) {
    track.clock = {};
    if (until != never) {
      exact_events_.emplace(until, id, track.plan);
    }
    return;
  }
  if (pace != track.clock.pace) {
    track.clock = {now_, track.clock.reading(now_), pace};
  }
  const double end = is_done(track) ? now_ : track.clock.date_of(track.shares.top().end);
  Events& events = !is_exact(track) && end <= until ? inexact_events_ : exact_events_;
  events.emplace(std::min(end, until), id, track.plan);
}

}  // namespace slotsim::engine
