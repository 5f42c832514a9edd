#include "engine/queue/ranking.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/errors.hpp"
#include "policies/queue/priorities.hpp"

namespace slotsim::engine {
namespace {

class JobInQueue final : public WaitingJob {
 public:
  JobInQueue(const Instance& instance, JobId job, JobId id, double estimate)
      : instance_(instance), job_(job), id_(id), estimate_(estimate) {}

  [[nodiscard]] JobId id() const override { return id_; }
  [[nodiscard]] double arrival() const override { return instance_.jobs[job_].arrival; }
  [[nodiscard]] double estimate() const override { return estimate_; }
  [[nodiscard]] std::int32_t slots() const override { return instance_.jobs[job_].slots; }
  [[nodiscard]] std::int32_t nodes() const override { return instance_.shape(job_).nodes; }
  [[nodiscard]] double resource(std::string_view name) const override {
    const auto found = std::ranges::find(instance_.resources, name, &Resource::name);
    return found == instance_.resources.end()
               ? 0
               : found->number(instance_.shape(job_).demands[found - instance_.resources.begin()]);
  }
  [[nodiscard]] double priority() const override {
    return instance_.details.priorities.empty() ? 0 : instance_.details.priorities[job_];
  }
  [[nodiscard]] std::string_view user() const override { return name_in(instance_.details.users); }
  [[nodiscard]] std::string_view account() const override { return name_in(instance_.details.accounts); }
  [[nodiscard]] std::string_view job_class() const override {
    return instance_.classes[instance_.jobs[job_].job_class];
  }

 private:
  [[nodiscard]] std::string_view name_in(const NameColumn& column) const {
    return column.empty() ? std::string_view() : column[job_];
  }

  const Instance& instance_;
  JobId job_;
  JobId id_;
  double estimate_;
};

[[noreturn]] void refuse_key(const Queue& queue, const std::string& job, double now, const std::string& fault) {
  throw RunError(fmt::format("its queue's priority ({}) {}, for job {} at time {}",
                             queue.priority_library.empty() ? queue.priority : queue.priority_library, fault, job,
                             now));
}

}  // namespace

Ranking::Ranking(const Instance& instance)
    : instance_(instance),
      priority_(policies::make_priority(*instance.rules.queue)),
      changes_all_the_time_(priority_ && priority_->changes_with_time()),
      ranks_(instance.rules.queue->order == QueueOrder::slurm ? 0 : instance.jobs.size()) {
  if (!priority_) {
    multifactor_.emplace(instance);
  }
}

double Ranking::key_of_priority(JobId job, double estimate, double now) const {
  const bool is_cancelled = job >= instance_.jobs.size();
  const Instance& owner = is_cancelled ? *instance_.cancelled : instance_;
  const auto own_id = static_cast<JobId>(is_cancelled ? job - instance_.jobs.size() : job);
  const auto refuse = [&](const std::string& fault) {
    refuse_key(*instance_.rules.queue, owner.job_name(own_id), now, fault);
  };
  double key = 0;
  try {
    key = priority_->key(JobInQueue(owner, own_id, job, estimate), now);
  } catch (const std::exception& error) {
    refuse(fmt::format("threw '{}'", error.what()));
  } catch (...) {
    refuse("threw something that is no std::exception");
  }
  if (std::isnan(key)) {
    refuse("returned NaN, which cannot be put in order");
  }
  return key;
}

}  // namespace slotsim::engine
