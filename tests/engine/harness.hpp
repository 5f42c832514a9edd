// Small policies, and a way to run them on the engine.
#pragma once

#include <cstdint>
#include <functional>
#include <ostream>
#include <string>
#include <vector>

#include "engine/simulate.hpp"
#include "model/instance.hpp"
#include "model/schedule.hpp"
#include "policies/policy.hpp"

namespace slotsim {

inline bool operator==(const Placement& one, const Placement& other) {
  return one.start == other.start && one.finish == other.finish && one.host == other.host &&
         one.outcome == other.outcome;
}
inline bool operator==(const LostAttempt& one, const LostAttempt& other) {
  return one.job == other.job && one.placement == other.placement;
}
std::ostream& operator<<(std::ostream& out, const Placement& placement);

}  // namespace slotsim

namespace slotsim::testing {

using Dates = std::vector<double>;
using Chooser = std::function<HostId(const Offer&)>;

HostId first_open(const Offer& offer);
// Depends on all that an offer shows, and declines now and then.
HostId erratic(const Offer& offer);
// Depends on the Cluster's figures alone, with ties to the first host.
HostId by_figures(const Offer& offer);

// One call of Policy::decided or Policy::ended.
struct Call {
  enum class Kind : std::uint8_t { decided, completed, failed };
  Kind kind;
  JobId job;
  HostId host;
  double now;
  double detail;  // the offers of the eligible hosts added up, or the run time
  bool operator==(const Call&) const = default;
};
std::ostream& operator<<(std::ostream& out, const Call& call);

class Recorder final : public Policy {
 public:
  explicit Recorder(Chooser chooser = first_open, bool alike = false) : chooser_(std::move(chooser)), alike_(alike) {}

  HostId choose(const Offer& offer) override;
  void decided(const Offer& offer, HostId host) override;
  void ended(const JobEnd& end) override;
  [[nodiscard]] bool treats_equal_hosts_alike() const override { return alike_; }

  std::vector<Call> calls;
  std::size_t hosts_shown = 0;

 private:
  Chooser chooser_;
  bool alike_;
};

struct Run : Schedule {
  std::vector<Call> calls{};
  std::size_t hosts_shown = 0;
  std::vector<std::int64_t> final_offers{};

  [[nodiscard]] std::vector<double> starts() const;  // -1 for a rejected job
  [[nodiscard]] std::vector<double> finishes() const;
};

// In a worker. Throws if the engine prints anything.
[[nodiscard]] Run run(const Instance& instance, Recorder policy = Recorder(), engine::Hooks hooks = {});

// First fit with no record of its calls, for large instances.
[[nodiscard]] std::vector<Placement> run_quietly(const Instance& instance);

// The rules of docs/model.md for timers, written to be read: every event reads every job and host.
[[nodiscard]] Run run_reference(const Instance& instance, Recorder policy);

// Hosts as with_hosts gives them, with concurrent capacity.
[[nodiscard]] Instance cluster_of(const std::vector<std::int32_t>& slots, Execution execution = Execution::timers);

// A small concurrent instance with a random choice of every rule. Many of its events coincide.
[[nodiscard]] Instance tangled_instance(std::uint64_t seed);

// The hosts of a platform file, for activities.
[[nodiscard]] Instance instance_on(const std::string& file, bool pool = false);
// A platform file around `body`, which begins on line 4.
[[nodiscard]] std::string platform_text(const std::string& body);

}  // namespace slotsim::testing
