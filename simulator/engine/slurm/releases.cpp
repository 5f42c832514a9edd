#include "engine/slurm/releases.hpp"

#include <algorithm>

namespace slotsim::engine {

Releases::Releases(const QueueContext& context)
    : context_(context),
      width_(1 + context.instance.resources.size()),
      steps_of_host_(context.instance.hosts.size()),
      is_stale_(context.instance.hosts.size()) {}

void Releases::add(JobId job) {
  ++changes_;
  const double time = context_.expected_ends[job];
  const std::span parts = context_.parts_of(job);
  auto release = order_.insert(std::ranges::upper_bound(order_, time, {}, &Release::time), parts.size(), {});
  for (std::uint32_t part = 0; part < parts.size(); ++part) {
    if (unused_steps_.empty()) {
      unused_steps_.push_back(static_cast<std::uint32_t>(steps_.size()));
      steps_.emplace_back();
      rooms_.resize(rooms_.size() + width_);
    }
    const std::uint32_t step = unused_steps_.back();
    unused_steps_.pop_back();
    steps_[step] = {time, job, part};
    const HostId host = parts[part].host;
    std::vector<std::uint32_t>& steps = steps_of_host_[host];
    steps.insert(std::ranges::upper_bound(steps, time, {}, [&](std::uint32_t other) { return steps_[other].time; }),
                 step);
    is_stale_[host] = 1;
    *release++ = {time, host, step};
  }
}

void Releases::remove(JobId job) {
  ++changes_;
  const auto first = std::find_if(std::ranges::lower_bound(order_, context_.expected_ends[job], {}, &Release::time),
                                  order_.end(), [&](const Release& release) { return job_of(release) == job; });
  const auto end = first + std::ssize(context_.parts_of(job));
  for (auto release = first; release != end; ++release) {
    std::vector<std::uint32_t>& steps = steps_of_host_[release->host];
    steps.erase(std::ranges::find(steps, release->step));
    unused_steps_.push_back(release->step);
    is_stale_[release->host] = 1;
  }
  order_.erase(first, end);
}

void Releases::work_out_rooms(HostId host) {
  const ConstRoom free = context_.pool.room(host);
  room_.assign(free.begin(), free.end());
  for (const std::uint32_t step : steps_of_host_[host]) {
    const auto [time, job, part] = steps_[step];
    const std::span parts = context_.parts_of(job);
    context_.pool.layout().add(room_, Request(context_.instance, job), parts[part],
                               devices_of_part(context_.devices_of(job), parts.size(), part), 1);
    std::copy_n(room_.begin(), width_, &rooms_[step * width_]);
  }
  is_stale_[host] = 0;
}

}  // namespace slotsim::engine
