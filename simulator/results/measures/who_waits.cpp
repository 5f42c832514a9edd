#include "results/measures/who_waits.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include <cmath>
#include "results/measures/over_time.hpp"
#include "results/measures/waits.hpp"

namespace slotsim::results {
namespace {

template <typename Visit>
void for_each_wait(const Instance& instance, JobWaits waits, Visit visit) {
  for (JobId job = first_measured_job(instance); job < waits.size(); ++job) {
    if (waits[job] != never) {
      visit(job, waits[job]);
    }
  }
}

WaitFigures wait_figures(const Waits& waits) {
  return {waits.jobs(), waits.mean(), waits.percentile(95), waits.percentile(100)};
}

// The users that have jobs, those to be listed first.
std::vector<std::uint32_t> users_in_order(const Instance& instance, JobWaits of_jobs) {
  struct Sums {
    std::int64_t jobs = 0;
    double started = 0;
    double waited = 0;
  };
  const NameColumn& column = instance.details.users;
  std::vector<Sums> sums(column.names.size());
  std::vector<std::uint32_t> users;
  for (const std::uint32_t user : column.ids) {
    if (sums[user].jobs++ == 0) {
      users.push_back(user);
    }
  }
  for_each_wait(instance, of_jobs, [&](JobId job, double wait) {
    ++sums[column.ids[job]].started;
    sums[column.ids[job]].waited += wait;
  });
  std::ranges::stable_sort(users, std::greater(), [&](std::uint32_t user) { return sums[user].jobs; });
  const auto others = users.begin() + static_cast<std::ptrdiff_t>(std::min(users.size(), busiest_users));
  std::ranges::stable_sort(others, users.end(), std::greater(),
                           [&](std::uint32_t user) { return sums[user].waited / std::max(sums[user].started, 1.0); });
  return users;
}

}  // namespace

std::vector<double> waits_in(const Instance& instance, const Schedule& schedule) {
  std::vector<double> waits(instance.jobs.size());
  for (JobId job = 0; job < waits.size(); ++job) {
    const Placement& run = schedule.placements[job];
    waits[job] = run.outcome == Outcome::rejected ? never : run.start - instance.jobs[job].arrival;
  }
  return waits;
}

WaitFigures waits_of_all(const Instance& instance, JobWaits of_jobs) {
  Waits waits;
  for_each_wait(instance, of_jobs, [&](JobId /*job*/, double wait) { waits.add(wait); });
  return wait_figures(waits);
}

std::vector<UserWaits> waits_by_user(const Instance& instance, JobWaits of_jobs) {
  const NameColumn& column = instance.details.users;
  if (column.empty()) {
    return {};
  }
  const std::vector<std::uint32_t> users = users_in_order(instance, of_jobs);
  const std::size_t listed = std::min(users.size(), busiest_users + worst_served_users);
  std::vector<std::size_t> row_of(column.names.size(), listed);
  for (std::size_t row = 0; row < listed; ++row) {
    row_of[users[row]] = row;
  }
  std::vector<Waits> waits(listed + 1);
  for_each_wait(instance, of_jobs, [&](JobId job, double wait) { waits[row_of[column.ids[job]]].add(wait); });
  std::vector<UserWaits> rows;
  rows.reserve(listed + 1);
  for (std::size_t row = 0; row < listed; ++row) {
    rows.push_back({column.names[users[row]], 1, wait_figures(waits[row])});
  }
  if (users.size() > listed) {
    rows.push_back({std::nullopt, static_cast<std::int64_t>(users.size() - listed), wait_figures(waits.back())});
  }
  return rows;
}

std::vector<SizeWaits> waits_by_size(const Instance& instance, JobWaits of_jobs) {
  const auto bin_of = [](const Job& job) {
    return std::bit_width(static_cast<std::uint32_t>(std::max(job.slots, 1) - 1));
  };
  std::array<std::optional<Waits>, 32> bins;
  for (const Job& job : instance.jobs) {
    if (!bins[bin_of(job)]) {
      bins[bin_of(job)].emplace();
    }
  }
  for_each_wait(instance, of_jobs, [&](JobId job, double wait) { bins[bin_of(instance.jobs[job])]->add(wait); });
  std::vector<SizeWaits> rows;
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    if (const std::int64_t most = std::int64_t{1} << bin; bins[bin]) {
      rows.push_back({most / 2 + 1, most, wait_figures(*bins[bin])});
    }
  }
  return rows;
}

std::vector<QueuePoint> queue_over_time(const Instance& instance, JobWaits of_jobs) {
  const Window window = window_of(instance);
  std::vector<QueuePoint> points(instance.jobs.empty() ? 0 : timeline_points);
  LevelOverTime waiting(window);
  std::size_t point = 0;
  for (JobId job = 0; job < of_jobs.size(); ++job) {
    const double arrival = instance.jobs[job].arrival;
    while (arrival > end_of_interval(window, point + 1)) {
      ++point;
    }
    if (of_jobs[job] != never) {
      waiting.add(arrival, arrival + of_jobs[job], 1);
      ++points[point].jobs;
      points[point].waited += of_jobs[job];
    }
  }
  const std::vector<double> lengths = waiting.means();
  for (point = 0; point < points.size(); ++point) {
    points[point].length = std::abs(std::round(lengths[point] * 1e6) / 1e6);  // without the noise of the running sums
  }
  return points;
}

}  // namespace slotsim::results
