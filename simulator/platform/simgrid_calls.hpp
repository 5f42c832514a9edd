// Every call that differs between SimGrid 3.32 and 4, and every use of SimGrid's kernel headers.
#pragma once

#include <simgrid/forward.h>

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace slotsim::platform {

using SimHost = simgrid::s4u::Host;
using SimLink = simgrid::s4u::Link;
using SimAction = simgrid::kernel::resource::Action;

// Does nothing if there is one. It lives until the process ends, and a forked process inherits it.
void create_engine();
// Once a process, before its platform is made.
void start_simgrid(bool energy);

// Calls `step(0)`, moves SimGrid's clock to the date that it returns, and so on until it returns `never`. `step` is
// given the very date that it asked for, which the clock may miss by a rounding error.
void run_clock(const std::function<double(double)>& step);

// The line that SimGrid's XML parser is reading. Safe in a signal handler.
[[nodiscard]] int parser_line();

// A star zone keeps a route for each host and not for each pair; a zone without a network keeps none.
[[nodiscard]] simgrid::s4u::NetZone& make_root_zone(bool networked);
// Both are still to be sealed.
[[nodiscard]] SimHost& add_host(simgrid::s4u::NetZone& zone, const std::string& name, double flops);
[[nodiscard]] SimLink& add_link(simgrid::s4u::NetZone& zone, const std::string& name, double bandwidth);

// The route from a host to the centre of a star zone, or from the centre to a host. The centre is null, and null links
// are skipped.
void add_star_route(simgrid::s4u::NetZone& zone, const SimHost* from, const SimHost* to,
                    const std::vector<const SimLink*>& links);

// One execution that stands for all the jobs of a host, and lasts through its outages. It is a bare action of SimGrid's
// processor model: SimGrid reads its list of all the s4u activities at each outage and at the end of each transfer.
class HostExecution {
 public:
  // One for each host, idle. Call before the clock starts.
  [[nodiscard]] static std::vector<HostExecution> start_on(std::span<SimHost* const> hosts);

  // Asks for `demand` times the capacity of all the cores, and returns the part of that which SimGrid grants.
  double ask_for(double demand);
  // Call when the host has been turned off, before the clock moves: SimGrid 4 fails the actions of such a host.
  void outlast_outage();

 private:
  HostExecution(const SimHost& host, SimAction& action) : host_(&host), action_(&action) {}

  const SimHost* host_;
  SimAction* action_;  // lives until the process ends, as the engine does
};

[[nodiscard]] bool is_wifi(const SimLink& link);
// Lets the two hosts use the WIFI links at their ends of a route, at each link's first rate. A file cannot say this.
void join_wifi(const SimHost& from, const SimHost& to, const std::vector<SimLink*>& route);

// Bytes on their way between two hosts, all of whose links are up. Destroying it cancels it.
// It is a bare action too, for the same reason as a HostExecution.
class Flow {
 public:
  Flow(SimHost& from, SimHost& to, double bytes);
  Flow(const Flow&) = delete;
  Flow& operator=(const Flow&) = delete;
  ~Flow();

  [[nodiscard]] const SimAction* key() const { return action_; }

  // These two take the latency out of SimGrid's hands. The flow waits until it is told to send, and then shares its
  // links as one with that latency does.
  void wait();
  void send_as_with_latency(double latency);

  // When some flow next ends or has paid its latency.
  [[nodiscard]] static double next_date();
  // The keys of the flows that end by `date`, or at most `slack` later. May include flows that are destroyed.
  [[nodiscard]] static std::vector<const SimAction*> arrived(double date, double slack);
  // The same for those that a link has cut.
  [[nodiscard]] static std::vector<const SimAction*> cut();

 private:
  SimAction* action_ = nullptr;
};

}  // namespace slotsim::platform
