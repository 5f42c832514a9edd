#include "engine/slurm/backfill_scheduler.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_map>

namespace slotsim::engine {

BackfillScheduler::BackfillScheduler(QueueContext& context, const SitePartitions& partitions, PendingJobs& pending)
    : context_(context),
      settings_(context.instance.rules.queue->slurm),
      pending_(pending),
      releases_(context),
      reservations_(context.instance.hosts.size()),
      planner_(context, releases_, reservations_),
      nothing_(context.pool.layout().widest()),
      seen_of_partition_(partitions.size()) {
  if (settings_.bf_max_job_user > 0) {
    number_users();
  }
}

void BackfillScheduler::number_users() {
  std::unordered_map<std::string_view, std::uint32_t> numbers{{"", 0}};
  for (const Instance* of : {&context_.instance, context_.instance.cancelled.get()}) {
    for (JobId job = 0; of != nullptr && job < of->jobs.size(); ++job) {
      const NameColumn& users = of->details.users;
      user_of_job_.push_back(users.empty() ? 0 : numbers.try_emplace(users[job], numbers.size()).first->second);
    }
  }
  seen_of_user_.resize(numbers.size());
}

void BackfillScheduler::started(JobId job, double now) {
  context_.expected_ends[job] = time_after(now, context_.estimator.length(job, context_.pace_of(job)));
  releases_.add(job);
}

void BackfillScheduler::correct_expected_ends(double now) {
  std::vector<JobId> outrun;
  for (auto release = releases_.all().begin(); release != releases_.all().end() && release->time <= now; ++release) {
    if (outrun.empty() || outrun.back() != releases_.job_of(*release)) {
      outrun.push_back(releases_.job_of(*release));
    }
  }
  for (const JobId job : outrun) {
    releases_.remove(job);
    context_.expected_ends[job] =
        context_.estimator.corrected_end(job, context_.schedule.placements[job].start, context_.pace_of(job), now);
    releases_.add(job);
  }
}

void BackfillScheduler::list_candidates() {
  candidates_.clear();
  std::ranges::fill(seen_of_partition_, 0);
  std::ranges::fill(seen_of_user_, 0);
  pending_.by_priority([&](Pending& pending) {
    std::int64_t& of_partition = seen_of_partition_[pending.partition];
    const std::uint32_t user = user_of_job_.empty() ? 0 : user_of_job_[pending.job];
    const bool is_capped = (settings_.bf_max_job_part > 0 && of_partition == settings_.bf_max_job_part) ||
                           (user != 0 && seen_of_user_[user] == settings_.bf_max_job_user);
    if (!is_capped && !is_held_by_a_limit(pending.job)) {
      candidates_.push_back(&pending);
      ++of_partition;
      if (user != 0) {
        ++seen_of_user_[user];
      }
    }
    return std::ssize(candidates_) < settings_.bf_max_job_test;
  });
}

bool BackfillScheduler::fits_beside_reservations(Pending& pending, double now) {
  end_of_job_ = time_after(now, pending.length);
  return pending_.has_room(pending) &&
         pending_.search_for(pending.job).find(pending_.request_of(pending.job), this, HostSearch::Listing::first);
}

void BackfillScheduler::pass(double now, std::vector<Pending>& gone) {
  if (context_.pool.free_slots() == 0) {
    return;
  }
  if (context_.instance.rules.queue->estimates == Estimates::learned) {
    correct_expected_ends(now);
  }
  list_candidates();
  reservations_.clear();
  const auto may_start = [&](Pending& pending) {
    return !pending_.will_be_cancelled(pending.job) && !is_held_by_a_limit(pending.job) &&
           fits_beside_reservations(pending, now);
  };
  std::int64_t starts = 0;
  for (std::size_t at = 0; settings_.bf_max_job_start == 0 || starts < settings_.bf_max_job_start; ++at) {
    while (at < candidates_.size() && !may_start(*candidates_.back())) {
      candidates_.pop_back();
    }
    if (at == candidates_.size()) {
      return;
    }
    Pending& pending = *candidates_[at];
    if (is_held_by_a_limit(pending.job)) {
      continue;
    }
    if (!fits_beside_reservations(pending, now)) {
      planner_.reserve(pending_.request_of(pending.job), pending_.search_for(pending.job), pending.length, now);
    } else if (!pending_.will_be_cancelled(pending.job) && context_.starter.try_start(pending.job, this)) {
      gone.push_back(pending);
      ++starts;
    }
  }
}

}  // namespace slotsim::engine
