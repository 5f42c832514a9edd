#include "policies/queue/multifactor.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

#include "model/periods.hpp"

namespace slotsim::policies {
namespace {

std::vector<Association> associations_of(const Instance& instance) {
  const auto found = instance.shares.find(instance.rules.queue->multifactor.shares);
  return found == instance.shares.end() ? std::vector<Association>() : found->second;
}

double decay_rate_of(const Multifactor& settings) {
  constexpr double most_halvings_a_period = 32;  // nothing is left by then, and more would lose precision
  const double half_life = std::max(settings.half_life, settings.calc_period / most_halvings_a_period);
  return settings.half_life == 0 ? 0 : std::numbers::ln2 / half_life;
}

// The integral of exp(rate * t) from 0 to `seconds`.
double integral_of_exp(double rate, double seconds) { return rate == 0 ? seconds : std::expm1(rate * seconds) / rate; }

}  // namespace

const NameColumn& partitions_of(const Instance& instance) {
  const auto label = instance.details.required_labels.find("partition");
  return label == instance.details.required_labels.end() ? instance.details.queues : label->second;
}

std::int64_t setting_of(const std::map<std::string, std::int64_t>& by_partition, const std::string& names) {
  std::int64_t highest = 0;
  for (std::size_t start = 0; start <= names.size();) {
    const std::size_t end = std::min(names.find('|', start), names.size());
    const auto found = by_partition.find(names.substr(start, end - start));
    highest = std::max<std::int64_t>(highest, found == by_partition.end() ? 1 : found->second);
    start = end + 1;
  }
  return highest;
}

MultifactorPriority::MultifactorPriority(const Instance& instance)
    : settings_(instance.rules.queue->multifactor),
      decay_rate_(decay_rate_of(settings_)),
      tree_(associations_of(instance)),
      next_calculation_(settings_.calc_period) {
  std::int64_t largest = 1;
  for (const auto& [name, factor] : settings_.partitions) {
    largest = std::max(largest, factor);
  }
  jobs_.reserve(instance.jobs.size() + (instance.cancelled ? instance.cancelled->jobs.size() : 0));
  add_jobs(instance, static_cast<double>(largest));
  if (instance.cancelled) {
    add_jobs(*instance.cancelled, static_cast<double>(largest));
  }
  for (const Association& association : tree_.associations()) {
    usage_.push_back(settings_.initial_usage ? association.usage : 0);
  }
  slots_.resize(usage_.size());
  corrections_.resize(usage_.size());
}

void MultifactorPriority::add_jobs(const Instance& of, double largest_partition) {
  const NameColumn& partitions = partitions_of(of);
  std::vector<double> by_partition;
  by_partition.reserve(partitions.names.size());
  for (const std::string& name : partitions.names) {
    by_partition.push_back(static_cast<double>(setting_of(settings_.partitions, name)) / largest_partition);
  }
  const NameColumn& accounts = of.details.accounts;
  const NameColumn& users = of.details.users;
  const std::string unknown;
  std::unordered_map<std::uint64_t, FairTree::Node> nodes;
  const auto all_slots = static_cast<double>(std::max<std::int64_t>(of.total_slots(), 1));
  const auto all_hosts = static_cast<double>(std::max<std::size_t>(of.hosts.size(), 1));
  for (JobId job = 0; job < of.jobs.size(); ++job) {
    const std::uint64_t account = accounts.empty() ? 0 : accounts.ids[job];
    const auto [node, is_new] = nodes.try_emplace(account << 32U | (users.empty() ? 0 : users.ids[job]));
    if (is_new) {
      node->second = tree_.user_in(accounts.empty() ? unknown : accounts[job], users.empty() ? unknown : users[job]);
    }
    const double size =
        std::min((std::max(of.shape(job).nodes, 1) / all_hosts + of.jobs[job].slots / all_slots) / 2, 1.0);
    const double partition = partitions.empty() ? 1 / largest_partition : by_partition[partitions.ids[job]];
    jobs_.push_back(
        {of.jobs[job].arrival,
         settings_.job_size_weight * (settings_.favor_small ? 1 - size : size) + settings_.partition_weight * partition,
         node->second});
  }
}

double MultifactorPriority::period_start(double now) const { return last_multiple(now, settings_.calc_period); }

double MultifactorPriority::next_change(double now) const {
  const bool changes = settings_.fair_share_weight > 0 || settings_.age_weight > 0;
  return changes ? multiple_after(now, settings_.calc_period) : never;
}

void MultifactorPriority::advance_to(double now) {
  if (now < next_calculation_) {
    return;
  }
  const double seconds = period_start(now) - calculated_at_;
  const double kept = std::exp(-decay_rate_ * seconds);
  const double gained_by_a_slot = integral_of_exp(-decay_rate_, seconds);
  for (std::size_t node = 0; node < usage_.size(); ++node) {
    const double gained = static_cast<double>(slots_[node]) * gained_by_a_slot + corrections_[node] * kept;
    usage_[node] = usage_[node] * kept + std::max(gained, 0.0);
    corrections_[node] = 0;
  }
  calculated_at_ = period_start(now);
  next_calculation_ = multiple_after(now, settings_.calc_period);
  is_ranked_ = false;
}

void MultifactorPriority::charge(JobId job, std::int64_t slots, double now) {
  advance_to(now);
  slots_[jobs_[job].user] += slots;
  corrections_[jobs_[job].user] -= static_cast<double>(slots) * integral_of_exp(decay_rate_, now - calculated_at_);
}

double MultifactorPriority::priority(JobId job, double now) {
  advance_to(now);
  if (!is_ranked_) {
    tree_.rank(usage_);
    is_ranked_ = true;
  }
  const Factors& factors = jobs_[job];
  const double waited = std::max(calculated_at_ - factors.arrival, 0.0);
  const double age = waited < settings_.max_age ? waited / settings_.max_age : 1;
  return std::floor(settings_.fair_share_weight * tree_.factor(factors.user) + settings_.age_weight * age +
                    factors.fixed);
}

}  // namespace slotsim::policies
