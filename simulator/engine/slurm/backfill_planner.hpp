// Finds a waiting job its reservation as Slurm's backfill scheduler does.
//
// It tries now, and then each time that a reserved host comes free. At each try the job may use the hosts that nobody
// has reserved for as long as it needs, and is expected to start when enough running jobs have left those. That start
// is coarse, because Slurm releases running jobs in batches. It stands unless the next try would come before it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/slurm/node_reservations.hpp"
#include "engine/slurm/part_gains.hpp"
#include "policies/builtin/slurm_nodes.hpp"

namespace slotsim::engine {

class BackfillPlanner {
 public:
  BackfillPlanner(const QueueContext& context, Releases& releases, NodeReservations& reservations);

  // For a job that cannot start now. It gets none if it could not start within the window.
  void reserve(const Request& request, HostSearch& search, double length, double now);

 private:
  [[nodiscard]] bool is_usable(HostId host) const {
    return reservations_.is_free_in_window(host) && gains_->is_open(host);
  }
  [[nodiscard]] double time_of(const Release& release) const { return engine::time_of(release, now_); }

  void look_up_gains(const Request& request, HostSearch& search);
  // On the usable hosts; nothing if it is after `latest`.
  [[nodiscard]] std::optional<double> earliest_fit(const Request& request, double latest);
  [[nodiscard]] double end_of_batch(double fit) const;
  void list_fitting(const Request& request, double time);
  void choose_hosts(const Request& request, double time);

  const QueueContext& context_;
  const SlurmSettings& settings_;
  Releases& releases_;
  NodeReservations& reservations_;
  std::vector<std::uint32_t> positions_;
  std::vector<HostId> hosts_by_position_;
  policies::NodeChooser chooser_;

  std::vector<PartGains> recent_gains_;
  std::size_t oldest_gains_ = 0;

  // Of the job being planned.
  double now_ = 0;
  PartGains::Kind kind_;
  PartGains* gains_ = nullptr;
  std::vector<std::uint64_t> fits_;  // by position, as are the next two
  std::vector<std::int32_t> free_;
  std::vector<std::int32_t> takes_;
  std::vector<policies::FittingNode> fitting_;
  std::vector<HostId> chosen_;
};

}  // namespace slotsim::engine
