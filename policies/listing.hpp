// How few of the open hosts a policy needs to see to make the choice that it would make among all of them.
#pragma once

#include <cstdint>

#include "policies/policy.hpp"

namespace slotsim::policies {

enum class Listing : std::uint8_t {
  all,
  distinct,  // the first of those that are equal in Cluster's figures
  tightest,  // the first with the fewest free slots
  first,
};

// For the built-in policies whose choice the engine can find by itself.
class NeedsFewHosts {
 public:
  [[nodiscard]] virtual Listing listing() const = 0;

 protected:
  ~NeedsFewHosts() = default;
};

// For the built-in policies that keep an index of the hosts. Where it can answer, the engine lists one host only.
class FindsItsHost {
 public:
  // Asked of a job that fits, takes one host, and is not held back by a reservation; `offer` has no open hosts yet.
  // The host that `choose` would pick among all that are open, or no_host to have them listed.
  [[nodiscard]] virtual HostId find_host(const Offer& offer, SetId eligible) = 0;
  virtual void set_up(HostId host, bool is_up) = 0;

 protected:
  ~FindsItsHost() = default;
};

}  // namespace slotsim::policies
