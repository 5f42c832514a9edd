#include "platform/simgrid_calls.hpp"

#include <simgrid/plugins/energy.h>
#include <simgrid/version.h>
#include <xbt/log.h>
#include <simgrid/kernel/Timer.hpp>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Exec.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/Link.hpp>
#include <simgrid/s4u/NetZone.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <memory>
#include <utility>

#include "model/basics.hpp"
#include "model/errors.hpp"

// Exported, but declared in no installed header.
#if SIMGRID_VERSION >= 33400
extern "C" int simgrid_parse_lineno;
#else
extern "C" int surf_parse_lineno;
#endif

namespace slotsim::platform {
namespace {

namespace s4u = simgrid::s4u;
using SimModel = simgrid::kernel::resource::Model;

SimModel& model_named(const std::string& name) {
  const auto& models = s4u::Engine::get_instance()->get_all_models();
  const auto found = std::ranges::find(models, name, &SimModel::get_name);
  if (found == models.end()) {
    throw RunError("this version of SimGrid has no model " + name);
  }
  return **found;
}

SimModel& cpu_model() {
  static SimModel& model = model_named("Cpu_Cas01");
  return model;
}

SimModel& network_model() {
  static SimModel& model = model_named("Network_CM02");
  return model;
}

// An action that has failed from the start. SimGrid ends the activity that it stands for.
class StandIn final : public SimAction {
 public:
  StandIn() : SimAction(&cpu_model(), 0, true) {}
  void update_remains_lazy(double /*now*/) override {}
};

struct Retired {
  s4u::ActivityPtr activity;
  std::unique_ptr<StandIn> stand_in{};
};

// SimGrid still uses an activity that has ended, without owning it, until its clock next moves.
std::vector<Retired>& retired_activities() {
  static auto* retired = new std::vector<Retired>;  // not destroyed, as the engine is not
  return *retired;
}

// Ends the activity, and leaves its action running. The caller then owns a reference to the action.
void keep_only_action(s4u::ActivityPtr activity, SimAction& action) {
  auto stand_in = std::make_unique<StandIn>();
  stand_in->set_activity(action.get_activity());
  action.set_activity(nullptr);
  action.ref();
  retired_activities().push_back({std::move(activity), std::move(stand_in)});
}

std::vector<const SimAction*> keys_of(const SimAction::StateSet& actions) {
  std::vector<const SimAction*> keys;
  for (const SimAction& action : actions) {
    keys.push_back(&action);
  }
  return keys;
}

// One timer at a time inside one Engine::run. A run_until for each event would be about as fast, but the energy plugin
// visits every host each time that it returns.
class Ticker {
 public:
  explicit Ticker(const std::function<double(double)>& step) : step_(step) {}

  void set_timer() {
    simgrid::kernel::timer::Timer::set(std::max(date_, 0.0), [this] { tick(); });
  }

 private:
  void tick() {
    const double clock = s4u::Engine::get_clock();
    if (std::exchange(last_clock_, clock) < clock) {
      retired_activities().clear();
    }
    date_ = step_(date_);
    if (date_ != never) {
      set_timer();
    }
  }

  const std::function<double(double)>& step_;
  double date_ = 0;
  double last_clock_ = 0;
};

}  // namespace

void create_engine() {
  if (s4u::Engine::has_instance()) {
    return;
  }
  // SimGrid's own handlers would blame a policy's crash on an actor's stack.
  std::array<std::pair<int, struct sigaction>, 2> handlers{{{SIGINT, {}}, {SIGSEGV, {}}}};
  for (auto& [signal, handler] : handlers) {
    sigaction(signal, nullptr, &handler);
  }
  new s4u::Engine("slotsim");  // SimGrid keeps the pointer
  for (const auto& [signal, handler] : handlers) {
    sigaction(signal, &handler, nullptr);
  }
  xbt_log_no_loc = 1;  // no backtraces
  xbt_log_control_set("root.thres:error root.fmt:%m%n");
  // Plain bandwidth sharing, with none of the corrections for TCP: a transfer takes latency + bytes / bandwidth.
  for (const char* setting : {"network/model:CM02", "network/crosstraffic:0", "network/TCP-gamma:1e100"}) {
    s4u::Engine::set_config(setting);
  }
}

void start_simgrid(bool energy) {
  static bool started = false;
  if (std::exchange(started, true)) {
    throw RunError("a process can run only one simulation; run each in a worker");
  }
  create_engine();
  if (energy) {
    sg_host_energy_plugin_init();
  }
}

void run_clock(const std::function<double(double)>& step) {
  Ticker ticker(step);
  ticker.set_timer();
  s4u::Engine::get_instance()->run();
}

#if SIMGRID_VERSION >= 33400
int parser_line() { return simgrid_parse_lineno; }
#else
int parser_line() { return surf_parse_lineno; }
#endif

#if SIMGRID_VERSION >= 40000
s4u::NetZone& make_root_zone(bool networked) {
  s4u::NetZone& world = *s4u::Engine::get_instance()->get_netzone_root();
  return networked ? *world.add_netzone_star("zone") : *world.add_netzone_empty("zone");
}

SimHost& add_host(s4u::NetZone& zone, const std::string& name, double flops) { return *zone.add_host(name, flops); }

SimLink& add_link(s4u::NetZone& zone, const std::string& name, double bandwidth) {
  return *zone.add_link(name, bandwidth);
}
#else
s4u::NetZone& make_root_zone(bool networked) {
  return networked ? *s4u::create_star_zone("zone") : *s4u::create_empty_zone("zone");
}

SimHost& add_host(s4u::NetZone& zone, const std::string& name, double flops) { return *zone.create_host(name, flops); }

SimLink& add_link(s4u::NetZone& zone, const std::string& name, double bandwidth) {
  return *zone.create_link(name, bandwidth);
}
#endif

void add_star_route(s4u::NetZone& zone, const SimHost* from, const SimHost* to,
                    const std::vector<const SimLink*>& links) {
  std::vector<s4u::LinkInRoute> route;
  for (const SimLink* link : links) {
    if (link != nullptr) {
      route.emplace_back(link);
    }
  }
#if SIMGRID_VERSION >= 40000
  zone.add_route(from, to, route, false);
#else
  const auto point_of = [](const SimHost* host) { return host == nullptr ? nullptr : host->get_netpoint(); };
  zone.add_route(point_of(from), point_of(to), nullptr, nullptr, route, false);
#endif
}

// No installed header makes an action without an activity. But an activity that moves to another host takes a new
// action and cancels its old one, which can be kept and started again.
std::vector<HostExecution> HostExecution::start_on(std::span<SimHost* const> hosts) {
  std::vector<HostExecution> executions;
  if (hosts.empty()) {
    return executions;
  }
  constexpr double endless_flops = 1e200;
  const s4u::ExecPtr mover = s4u::Exec::init();
  mover->set_flops_amount(endless_flops)->set_host(hosts.front())->start();
  SimAction::StateSet& started = *cpu_model().get_started_action_set();
  SimAction* action = &started.back();
  executions.reserve(hosts.size());
  for (std::size_t index = 0; index < hosts.size(); ++index) {
    action->ref();
    mover->set_host(hosts[std::min(index + 1, hosts.size() - 1)]);
    SimAction& left_behind = *std::exchange(action, &started.back());
    left_behind.set_state(SimAction::State::STARTED);
    left_behind.suspend();
    executions.push_back({*hosts[index], left_behind});
  }
  action->suspend();
  mover->cancel();
  retired_activities().push_back({mover});
  return executions;
}

double HostExecution::ask_for(double demand) {
  if (demand == 0) {
    action_->suspend();
    return 0;
  }
  const double flops = demand * (host_->get_speed() * host_->get_core_count());
  if (action_->is_suspended()) {
    action_->resume();
  }
  action_->set_bound(flops);
  cpu_model().next_occurring_event(s4u::Engine::get_clock());  // shares out the cores
  return action_->get_rate() / flops;
}

void HostExecution::outlast_outage() {
  if (action_->get_state() != SimAction::State::STARTED) {
    action_->set_state(SimAction::State::STARTED);
  }
}

bool is_wifi(const SimLink& link) { return link.get_sharing_policy() == SimLink::SharingPolicy::WIFI; }

void join_wifi(const SimHost& from, const SimHost& to, const std::vector<SimLink*>& route) {
  if (!route.empty() && is_wifi(*route.front())) {
    route.front()->set_host_wifi_rate(&from, 0);
  }
  if (!route.empty() && is_wifi(*route.back())) {
    route.back()->set_host_wifi_rate(&to, 0);
  }
}

Flow::Flow(SimHost& from, SimHost& to, double bytes) {
  const s4u::CommPtr comm = s4u::Comm::sendto_async(&from, &to, static_cast<std::uint64_t>(std::ceil(bytes)));
  action_ = &network_model().get_started_action_set()->back();
  keep_only_action(comm, *action_);
  // SimGrid holds a flow to the bandwidth that its links had at its start, even after a profile has raised it.
  action_->set_user_bound(-1);
  action_->set_bound(-1);
}

Flow::~Flow() {
  action_->suspend();  // gives up its share now, though its activity may hold it a moment longer
  if (action_->get_state() == SimAction::State::STARTED) {
    action_->cancel();
  }
  action_->unref();
}

void Flow::wait() { action_->suspend(); }

void Flow::send_as_with_latency(double latency) {
  action_->suspend();
  action_->set_sharing_penalty_no_update(latency > 0 ? latency : 1);  // CM02's own rule
  action_->resume();
}

double Flow::next_date() {
  network_model().next_occurring_event(s4u::Engine::get_clock());  // shares out the links
  const auto& dates = network_model().get_action_heap();
  return dates.empty() ? never : dates.top_date();
}

std::vector<const SimAction*> Flow::arrived(double date, double slack) {
  SimModel& model = network_model();
  // SimGrid itself overlooks a date that its clock has passed by a rounding error.
  for (double next = next_date(); next <= date + slack; next = next_date()) {
    const auto kind = model.get_action_heap().top().second->get_type();
    if (next > date && kind == simgrid::kernel::resource::ActionHeap::Type::latency) {
      break;
    }
    model.update_actions_state(next, 0);
  }
  return keys_of(*model.get_finished_action_set());
}

std::vector<const SimAction*> Flow::cut() { return keys_of(*network_model().get_failed_action_set()); }

}  // namespace slotsim::platform
