#include "engine/queue/shadow.hpp"

#include <algorithm>
#include <tuple>

namespace slotsim::engine {

Shadow::Shadow(QueueContext& context)
    : context_(context),
      layout_(context.pool.layout()),
      taken_of_host_(context.instance.hosts.size()),
      later_(layout_.empty_rooms().size()),
      states_(context.instance.hosts.size()),
      scratch_(layout_.widest()) {}

void Shadow::lift() {
  for (const HostId host : touched_) {
    states_[host] = State::untouched;
  }
  touched_.clear();
  for (const Part& part : taken_meanwhile_) {
    taken_of_host_[part.host] = 0;
  }
  taken_meanwhile_.clear();
  has_hosts_ = false;
  time_ = longest_length_ = never;
}

Room Shadow::touch(HostId host) {
  const Room room = layout_.in(later_, host);
  if (states_[host] == State::untouched) {
    states_[host] = State::touched;
    touched_.push_back(host);
    std::ranges::copy(context_.pool.room(host), room.begin());
  }
  return room;
}

void Shadow::release(JobId job, const Request& head, Coverage& coverage) {
  const Request request(context_.instance, job);
  const std::span parts = context_.parts_of(job);
  for (std::size_t at = 0; at < parts.size(); ++at) {
    const HostId host = parts[at].host;
    if (request.eligible == head.eligible || context_.search.is_eligible(head.eligible, host)) {
      const Room room = touch(host);
      coverage.add(layout_.slots_for(head, room, host), -1);
      layout_.add(room, request, parts[at], devices_of_part(context_.devices_of(job), parts.size(), at), 1);
      coverage.add(layout_.slots_for(head, room, host));
    }
  }
}

void Shadow::cast(JobId head, const RunningJobs& running, double now) {
  lift();
  now_ = now;
  head_ = head;
  running_ = &running;
  const Request request(context_.instance, head);
  if (request.takes_any_slots_anywhere(context_.instance)) {
    count_slots(request);
  } else {
    reserve_hosts();
  }
  longest_length_ = time_ == never ? never : time_ - now + time_ * 4 * time_error;
}

void Shadow::count_slots(const Request& head) {
  std::int64_t released = 0;
  running_->for_each([&](const ExpectedEnd& end) {
    if (end.time > time_) {
      return false;
    }
    released += context_.slots_held_by(end.job);
    time_ = context_.pool.free_slots() + released >= head.slots ? std::min(time_, std::max(end.time, now_)) : never;
    return true;
  });
  spare_slots_ = context_.pool.free_slots() - std::max<std::int64_t>(head.slots - released, 0);
}

void Shadow::reserve_hosts() {
  has_hosts_ = true;
  const Request request(context_.instance, head_);
  Coverage coverage = request.coverage();
  if (request.shape.nodes != 1) {
    context_.search.find(request, nullptr, HostSearch::Listing::all);
    for (const HostId host : context_.search.hosts()) {
      coverage.add(layout_.slots_for(request, touch(host), host));
    }
  }
  running_->for_each([&](const ExpectedEnd& end) {
    if (end.time > time_) {
      return false;
    }
    release(end.job, request, coverage);
    time_ = coverage.is_enough() ? std::min(time_, std::max(end.time, now_)) : time_;
    return true;
  });
  if (time_ == never) {
    return;
  }
  list_choices(request);
  if (request.shape.nodes == any_nodes) {
    reserve_any_slots(request);
  } else {
    reserve_nodes(request);
  }
  std::erase_if(choices_, [](const Choice& choice) { return choice.reserved == 0; });
  for (const Choice& choice : choices_) {
    const Room room = layout_.in(later_, choice.host);
    devices_.clear();
    layout_.pick_devices(request, choice.host, room, context_.pool.room(choice.host), devices_);
    layout_.add(room, request, {choice.host, choice.reserved}, devices_, -1);
    states_[choice.host] = State::reserved;
  }
  count_spare_slots();
}

// Those with the least free now come first, which leaves the most for backfilling.
void Shadow::list_choices(const Request& head) {
  choices_.clear();
  for (const HostId host : touched_) {
    if (const std::int32_t later = layout_.slots_for(head, layout_.in(later_, host), host); later > 0) {
      const std::int32_t slots_now = layout_.slots_for(head, context_.pool.room(host), host) + taken_of_host_[host];
      choices_.push_back({host, std::min(slots_now, head.slots), later});
    }
  }
  std::ranges::sort(choices_, {}, [](const Choice& choice) { return std::pair(choice.slots_now, choice.host); });
}

// First the slots that are yet to come free, and then those that are free now.
void Shadow::reserve_any_slots(const Request& head) {
  std::int32_t left = head.slots;
  for (const bool free_now : {false, true}) {
    for (Choice& choice : choices_) {
      const std::int32_t more = std::min(left, choice.slots_later - (free_now ? choice.reserved : choice.slots_now));
      choice.reserved += more;
      left -= more;
    }
  }
}

void Shadow::reserve_nodes(const Request& head) {
  const std::int32_t nodes = head.shape.nodes;
  std::int32_t part = 0;
  for (const std::int32_t end : {head.slots % nodes, nodes}) {
    for (auto choice = choices_.begin(); choice != choices_.end() && part < end; ++choice) {
      if (const std::int32_t slots = slots_of_part(head.slots, nodes, part);
          choice->reserved == 0 && choice->slots_later >= slots) {
        choice->reserved = slots;
        ++part;
      }
    }
  }
}

void Shadow::count_spare_slots() {
  spare_slots_ = context_.pool.free_slots();
  for (const Choice& choice : choices_) {
    spare_slots_ -= std::max<Quantity>(context_.pool.room(choice.host)[0] - layout_.in(later_, choice.host)[0], 0);
  }
}

Restriction* Shadow::restriction_for(JobId job) {
  candidate_ = job;
  const double slowest = context_.estimator.slowest_pace(context_.instance.jobs[job].eligible);
  if (time_after(now_, context_.estimator.length(job, slowest)) <= time_) {
    return nullptr;
  }
  if (!has_hosts_) {
    reserve_hosts();
  }
  return this;
}

ConstRoom Shadow::narrowed(HostId host, ConstRoom free) {
  if (states_[host] != State::reserved) {
    return free;
  }
  const double pace = context_.planned_pace(Request(context_.instance, candidate_), host);
  if (time_after(now_, context_.estimator.length(candidate_, pace)) <= time_) {
    return free;
  }
  const Room room(scratch_.data(), free.size());
  std::ranges::copy(free, room.begin());
  layout_.keep_common(room, layout_.in(later_, host), host);
  return room;
}

void Shadow::started(JobId job) {
  if (time_ == never || (has_hosts_ && context_.expected_ends[job] <= time_)) {
    return;
  }
  const Request request(context_.instance, job);
  const std::span parts = context_.parts_of(job);
  if (!has_hosts_) {
    for (const Part& part : parts) {
      taken_of_host_[part.host] += request.shape.exclusive ? layout_.slots(part.host) : part.slots;
      taken_meanwhile_.push_back(part);
    }
    return;
  }
  for (std::size_t at = 0; at < parts.size(); ++at) {
    if (states_[parts[at].host] == State::reserved) {
      layout_.add(layout_.in(later_, parts[at].host), request, parts[at],
                  devices_of_part(context_.devices_of(job), parts.size(), at), -1);
    }
  }
  spare_slots_ -= request.slots;
}

}  // namespace slotsim::engine
