#include "python/agents.hpp"

#include <algorithm>
#include <limits>

namespace slotsim::python {
namespace {

class RowWriter {
 public:
  RowWriter(const Turns& turns, std::size_t row) : next_(turns.observation().data() + row * turns.features()) {}

  template <typename... Figure>
  void add(Figure... figures) {
    constexpr double largest = std::numeric_limits<float>::max();
    ((*next_++ = static_cast<float>(std::clamp(static_cast<double>(figures), -largest, largest))), ...);
  }

 private:
  float* next_;
};

std::vector<std::string> with_resources(std::vector<std::string> names, const Instance& instance,
                                        const std::vector<std::string>& prefixes) {
  for (const Resource& resource : instance.resources) {
    for (const std::string& prefix : prefixes) {
      names.push_back(prefix + resource.name);
    }
  }
  return names;
}

}  // namespace

std::vector<std::string> PlacementAgent::features(const Instance& instance) {
  return with_resources({"open", "eligible", "slots", "free_slots", "used_share", "weight", "speed", "offers",
                         "job_slots", "job_class", "time"},
                        instance, {"capacity.", "free.", "job."});
}

void PlacementAgent::observe(const Offer& offer) const {
  const std::span<std::int8_t> mask = turns_.mask();
  const Cluster& hosts = offer.hosts;
  std::fill_n(mask.begin(), hosts.size(), 0);
  std::ranges::fill(mask.subspan(hosts.size()), 1);  // the action that declines, if there is one
  for (const HostId host : offer.open_hosts) {
    mask[host] = 1;
  }
  auto eligible = offer.eligible_hosts.begin();
  for (HostId host = 0; host < hosts.size(); ++host) {
    const bool is_eligible = eligible != offer.eligible_hosts.end() && *eligible == host;
    eligible += is_eligible ? 1 : 0;
    RowWriter row(turns_, host);
    row.add(mask[host], is_eligible, hosts.slots(host), hosts.free_slots(host), hosts.used_share(host),
            hosts.weight(host), hosts.speed(host), hosts.offers(host), offer.slots, offer.job_class, offer.now);
    for (std::size_t resource = 0; resource < instance_.resources.size(); ++resource) {
      row.add(resources_->capacity(host, resource), resources_->free(host, resource), resources_->demand(resource));
    }
  }
}

HostId PlacementAgent::choose(const Offer& offer) {
  observe(offer);
  const auto host = static_cast<HostId>(turns_.ask());
  return std::ranges::binary_search(offer.open_hosts, host) ? host : no_host;
}

double PlacementAgent::worth_of_part(JobId job, HostId host, std::int32_t slots) const {
  return instance_.worth(job, host) * (static_cast<double>(slots) / instance_.jobs[job].slots);
}

void PlacementAgent::decided(const Offer& offer, HostId host) {
  if (instance_.rules.capacity != Capacity::horizon) {
    return;
  }
  if (host != no_host && offer.job >= instance_.jobs.size()) {  // the adversary's, which take one slot
    turns_.earn(offer.hosts.weight(host));
    return;
  }
  if (host != no_host) {
    slots_placed_ += offer.slots;
    worth_placed_ += worth_of_part(offer.job, host, offer.slots);
    if (slots_placed_ < instance_.jobs[offer.job].slots) {
      return;
    }
    turns_.earn(instance_.fails(offer.job) ? 0 : worth_placed_);
  }
  slots_placed_ = 0;
  worth_placed_ = 0;
}

// Not before, since a job's worth would give its run time away.
void PlacementAgent::ended(const JobEnd& end) {
  if (end.completed) {
    turns_.earn(worth_of_part(end.job, end.host, end.slots));
  }
}

std::vector<std::string> QueueAgent::features(const Instance& instance) {
  return with_resources({"waiting", "fits", "waited", "estimate", "job_slots", "job_nodes", "job_class", "free_slots",
                         "queue_length", "time"},
                        instance, {"free.", "job."});
}

void QueueAgent::observe(const policies::QueueState& queue) const {
  std::ranges::fill(turns_.observation(), 0.0F);
  std::ranges::fill(turns_.mask(), 0);
  std::vector<double> free(instance_.resources.size());
  for (std::size_t resource = 0; resource < free.size(); ++resource) {
    for (HostId host = 0; host < instance_.hosts.size(); ++host) {
      free[resource] += queue.resources.free(host, resource);
    }
  }
  for (std::size_t position = 0; position < queue.window.size(); ++position) {
    const auto [job, estimate, fits] = queue.window[position];
    const Job& facts = instance_.jobs[job];
    const Shape shape = instance_.shape(job);
    turns_.mask()[position] = 1;
    RowWriter row(turns_, position);
    row.add(1, fits, queue.now - facts.arrival, estimate, facts.slots, shape.nodes, facts.job_class, queue.free_slots,
            queue.waiting, queue.now);
    for (std::size_t resource = 0; resource < free.size(); ++resource) {
      row.add(free[resource], instance_.resources[resource].number(shape.demands[resource]));
    }
  }
}

std::size_t QueueAgent::pick(const policies::QueueState& queue) {
  count_waiting(queue.now, queue.waiting);
  observe(queue);
  const auto position = static_cast<std::size_t>(turns_.ask());
  return position < queue.window.size() ? position : 0;
}

void QueueAgent::count_waiting(double now, std::size_t jobs) {
  turns_.earn(-static_cast<double>(waiting_) * (now - counted_until_));
  counted_until_ = now;
  waiting_ = jobs;
}

}  // namespace slotsim::python
