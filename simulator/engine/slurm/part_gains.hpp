// When each host could take a part of a job, if no other job were to start. Jobs with equal parts share the answer,
// and it is worked out only as far ahead as it is asked for.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/slurm/releases.hpp"

namespace slotsim::engine {

// A host can take more of the job than before: now, or after a release.
struct Gain {
  double time;
  HostId host;
  std::int32_t before;
  std::int32_t after;
  std::int32_t free;  // its slots then
};

// A job that is past its expected end is given another second.
[[nodiscard]] inline double time_of(const Release& release, double now) { return std::max(release.time, now + 1); }

class PartGains {
 public:
  // What tells the parts of one job from those of another.
  struct Kind {
    const HostSearch* search = nullptr;
    SetId eligible = 0;
    bool exclusive = false;
    std::int32_t smallest = 0;
    std::int32_t largest = 0;
    std::vector<Quantity> demands{};  // of the largest part

    bool operator==(const Kind&) const = default;
  };

  PartGains(const QueueContext& context, Releases& releases);

  [[nodiscard]] bool holds_for(const Kind& kind, double now) const {
    return changes_ == releases_.changes() && now_ == now && kind_ == kind;
  }
  void reset(const Kind& kind, const Request& request, HostSearch& search, double now);

  // Eligible and up.
  [[nodiscard]] bool is_open(HostId host) const { return (open_[host / 64] >> (host % 64) & 1U) != 0; }
  // In order of time.
  [[nodiscard]] const std::vector<Gain>& so_far() const { return gains_; }
  // Finds a few more, unless all up to `latest` have been found.
  bool extend(double latest);

 private:
  [[nodiscard]] std::int32_t slots_within(ConstRoom room, HostId host) const;

  const QueueContext& context_;
  Releases& releases_;
  Kind kind_;
  std::optional<Request> request_;
  double now_ = never;
  std::uint64_t changes_ = 0;
  std::vector<std::uint64_t> open_;
  std::vector<Gain> gains_;
  std::size_t releases_seen_ = 0;
  std::vector<std::int32_t> slots_taken_;  // by host, after the last of `gains_`
};

}  // namespace slotsim::engine
