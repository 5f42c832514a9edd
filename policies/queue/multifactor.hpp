// Slurm's priority/multifactor: the whole part of a weighted sum of fair share, age, job size and partition.
// It changes only at multiples of the calculation period. docs/slurm-queue.md has the formulas.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "model/instance.hpp"
#include "policies/queue/fair_tree.hpp"

namespace slotsim::policies {

// What each job asks of the label `partition`, or else its queue in the log. Empty if the jobs have neither.
[[nodiscard]] const NameColumn& partitions_of(const Instance& instance);
// 1 for a partition that is not listed; for a job that accepts several, the highest.
[[nodiscard]] std::int64_t setting_of(const std::map<std::string, std::int64_t>& by_partition,
                                      const std::string& names);

// The cancelled jobs are numbered on from the last of the others. No call's `now` is before that of the last.
class MultifactorPriority {
 public:
  explicit MultifactorPriority(const Instance& instance);

  // Highest first.
  [[nodiscard]] double priority(JobId job, double now);
  [[nodiscard]] double next_change(double now) const;
  // The job takes so many slots from now on; a negative number when it returns them.
  void charge(JobId job, std::int64_t slots, double now);

 private:
  struct Factors {
    double arrival;
    double fixed;  // size and partition, weighted
    FairTree::Node user;
  };

  void add_jobs(const Instance& of, double largest_partition);
  void advance_to(double now);
  [[nodiscard]] double period_start(double now) const;

  const Multifactor& settings_;
  double decay_rate_;  // per second
  FairTree tree_;
  std::vector<Factors> jobs_;
  double calculated_at_ = 0;
  double next_calculation_;
  bool is_ranked_ = false;
  // By association. Usage is as of `calculated_at_`; had its slots been the same since then, the correction were 0.
  std::vector<double> usage_;
  std::vector<std::int64_t> slots_;
  std::vector<double> corrections_;
};

}  // namespace slotsim::policies
