#include "python/views.hpp"

#include <fmt/core.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>

#include "model/errors.hpp"
#include "model/suggestion.hpp"

namespace slotsim::python {
namespace {

void check_host(HostId host, std::size_t hosts) {
  if (host >= hosts) {
    throw nb::index_error(fmt::format("there is no host number {}", host).c_str());
  }
}

void bind_job_end(nb::module_& module) {
  nb::class_<EndView>(module, "JobEnd", "A job, or one part of it, that has returned its slots.")
      .def_ro("job", &EndView::job, "Its position in the order of arrival.")
      .def_ro("host", &EndView::host)
      .def_ro("slots", &EndView::slots)
      .def_ro("job_class", &EndView::class_name, "The name of its class.")
      .def_ro("now", &EndView::now)
      .def_ro("run_time", &EndView::run_time)
      .def_ro("completed", &EndView::completed, "False if it was interrupted or killed, or ended with an error.");
}

nb::tuple job_mix_of(const BriefingView& view) {
  const JobMix& mix = view.briefing.job_mix();
  nb::list types;
  for (const JobType& type : mix.types) {
    types.append(nb::make_tuple(array_of<std::int64_t>(type.hosts), type.slots, type.share));
  }
  return nb::make_tuple(types, mix.jobs);
}

void bind_briefing(nb::module_& module) {
  using View = const BriefingView&;
  const auto host_label = [](View view, HostId host, std::string_view key) {
    check_host(host, view.briefing.host_count());
    return view.briefing.host_label(host, key);
  };
  nb::class_<BriefingView>(module, "Briefing",
                           "What a policy may know at the start. Each question about the future is listed in `knows`.")
      .def_prop_ro(
          "hosts", [](View view) { return &view.hosts; }, nb::rv_policy::reference)
      .def_prop_ro("capacity",
                   [](View view) { return view.briefing.capacity() == Capacity::horizon ? "horizon" : "concurrent"; })
      .def_prop_ro("objective",
                   [](View view) { return view.briefing.objective() == Objective::jobs ? "jobs" : "utilization"; })
      .def_prop_ro(
          "seed", [](View view) { return view.briefing.seed(); }, "For a random stream that is this policy's own.")
      .def("host_label", host_label, nb::arg("host"), nb::arg("key"), "The value of a host's label, or None.")
      .def(
          "k", [](View view) { return view.briefing.k(); }, "The least offers per slot that any host will get.")
      .def(
          "d", [](View view) { return view.briefing.d(); }, "The most hosts that any job is eligible on.")
      .def(
          "demand", [](View view) { return array_of<std::int64_t>(view.briefing.demand()); },
          "The offers that each host will have had at the end.")
      .def("job_mix", job_mix_of, "The kinds of job to expect, each as (hosts, slots, share), and how many will come.")
      .def("_text_option", [](View view, std::string_view name,
                              std::string_view fallback) { return view.briefing.text_option(name, fallback); })
      .def("_number_option", [](View view, std::string_view name, double fallback) {
        return view.briefing.number_option(name, fallback);
      });
}

const WaitingJob& job_in(const WaitingJobView& view) {
  if (view.job == nullptr) {
    throw RunError("a waiting job can be read only during the call of 'key' that it was passed to");
  }
  return *view.job;
}

template <auto Member>
auto read_job(const WaitingJobView& view) {
  return (job_in(view).*Member)();
}

void bind_waiting_job(nb::module_& module) {
  nb::class_<WaitingJobView>(module, "WaitingJob", "A job in the queue. It is valid during the call of `key`.")
      .def_prop_ro("id", read_job<&WaitingJob::id>, "Its position in the order of arrival.")
      .def_prop_ro("arrival", read_job<&WaitingJob::arrival>)
      .def_prop_ro("estimate", read_job<&WaitingJob::estimate>, "Its expected run time, by the queue's `estimates`.")
      .def_prop_ro("slots", read_job<&WaitingJob::slots>)
      .def_prop_ro("nodes", read_job<&WaitingJob::nodes>, "0 for `nodes: any`.")
      .def_prop_ro("priority", read_job<&WaitingJob::priority>, "Its `priority` column; 0 without one.")
      .def_prop_ro("user", read_job<&WaitingJob::user>)
      .def_prop_ro("account", read_job<&WaitingJob::account>)
      .def_prop_ro("job_class", read_job<&WaitingJob::job_class>)
      .def(
          "resource", [](const WaitingJobView& view, std::string_view name) { return job_in(view).resource(name); },
          nb::arg("name"), "Its total of a declared resource; 0 of any other.");
}

}  // namespace

const nb::object& HostList::array() {
  if (!is_copied_) {
    std::ranges::copy(hosts_, &column_[0]);
    is_copied_ = true;
  }
  nb::object& view = beginnings_[hosts_.size()];
  if (!view.is_valid()) {
    view = column_.array()[nb::slice(hosts_.size())];
  }
  return view;
}

HostsView::HostsView(const Instance& instance)
    : instance_(instance),
      slots_(instance.hosts.size()),
      used_slots_(instance.hosts.size()),
      free_slots_(instance.hosts.size()),
      offers_(instance.hosts.size()),
      used_share_(instance.hosts.size()),
      weight_(instance.hosts.size()),
      speed_(instance.hosts.size()) {
  for (std::size_t resource = 0; resource < instance.resources.size(); ++resource) {
    capacity_.emplace_back(instance.hosts.size());
    free_.emplace_back(instance.hosts.size());
  }
  nb::list names;
  for (HostId id = 0; id < instance.hosts.size(); ++id) {
    const Host& host = instance.hosts[id];
    names.append(nb::steal(PyUnicode_DecodeUTF8(host.name.data(), std::ssize(host.name), "replace")));
    slots_[id] = free_slots_[id] = host.slots;
    used_share_[id] = host.slots == 0 ? 1 : 0;
    weight_[id] = host.weight;
    speed_[id] = host.speed;
    for (std::size_t resource = 0; resource < free_.size(); ++resource) {
      capacity_[resource][id] = free_[resource][id] =
          instance.resources[resource].number(instance.capacity(id)[resource]);
    }
  }
  names_ = nb::tuple(names);
}

void HostsView::refresh() {
  for (const HostId host : changed_) {
    used_slots_[host] = cluster_->used_slots(host);
    free_slots_[host] = cluster_->free_slots(host);
    used_share_[host] = cluster_->used_share(host);
    for (std::size_t resource = 0; resource < free_.size(); ++resource) {
      free_[resource][host] = resources_->free(host, resource);
    }
  }
  changed_.clear();
  offers_are_fresh_ = false;
}

// Each job changes this for all its eligible hosts, so it is read only on demand.
const nb::object& HostsView::offers() {
  for (HostId host = 0; !offers_are_fresh_ && cluster_ != nullptr && host < cluster_->size(); ++host) {
    offers_[host] = cluster_->offers(host);
  }
  offers_are_fresh_ = true;
  return offers_.array();
}

std::size_t HostsView::resource_named(std::string_view name) const {
  const std::vector<Resource>& declared = instance_.resources;
  if (const auto found = std::ranges::find(declared, name, &Resource::name); found != declared.end()) {
    return static_cast<std::size_t>(found - declared.begin());
  }
  std::vector<std::string> names(declared.size());
  std::ranges::transform(declared, names.begin(), &Resource::name);
  throw nb::key_error(
      fmt::format("the scenario declares no resource '{}'{}", name, did_you_mean(std::string(name), names)).c_str());
}

nb::object HostsView::free_shares(HostId host, std::string_view name) const {
  check_host(host, instance_.hosts.size());
  const std::size_t id = resource_named(name);
  const Resource& resource = instance_.resources[id];
  if (!resource.has_devices()) {
    throw nb::key_error(fmt::format("'{}' is an amount, and has no devices", name).c_str());
  }
  std::vector<double> shares(static_cast<std::size_t>(resource.number(instance_.capacity(host)[id])), 1);
  for (std::uint32_t device = 0; resources_ != nullptr && device < shares.size(); ++device) {
    shares[device] = resources_->free_share(host, id, device);
  }
  return array_of<double>(shares);
}

void HostsView::bind(nb::module_& module) {
  using View = const HostsView&;
  nb::class_<HostsView>(module, "Hosts", "The hosts as they are now: read-only arrays with an entry for each host.")
      .def("__len__", [](View view) { return view.instance_.hosts.size(); })
      .def_prop_ro("names", [](View view) { return view.names_; })
      .def_prop_ro("slots", [](View view) { return view.slots_.array(); })
      .def_prop_ro("used_slots", [](View view) { return view.used_slots_.array(); })
      .def_prop_ro("free_slots", [](View view) { return view.free_slots_.array(); })
      .def_prop_ro("used_share", [](View view) { return view.used_share_.array(); })
      .def_prop_ro("weight", [](View view) { return view.weight_.array(); })
      .def_prop_ro("speed", [](View view) { return view.speed_.array(); })
      .def_prop_ro(
          "offers", [](HostsView& view) { return view.offers(); },
          "The slots of the earlier jobs that were eligible on each host. Read it anew for each job.")
      .def(
          "capacity",
          [](View view, std::string_view name) { return view.capacity_[view.resource_named(name)].array(); },
          nb::arg("resource"), "What each host has of a resource; for devices, their number.")
      .def(
          "free", [](View view, std::string_view name) { return view.free_[view.resource_named(name)].array(); },
          nb::arg("resource"), "What each host has free of a resource; for devices, the sum over them.")
      .def("free_shares", &HostsView::free_shares, nb::arg("host"), nb::arg("resource"),
           "The free share of each device of one host.");
}

OfferView::OfferView(const Instance& instance, HostsView& hosts)
    : instance_(instance),
      hosts_(hosts),
      hosts_object_(nb::cast(&hosts, nb::rv_policy::reference)),
      eligible_(instance.hosts.size()),
      open_(instance.hosts.size()) {}

void OfferView::show(const Offer& offer) {
  job_ = offer.job;
  slots_ = offer.slots;
  job_class_ = offer.job_class;
  now_ = offer.now;
  eligible_.show(offer.eligible_hosts);
  open_.show(offer.open_hosts);
  hosts_.attach(offer.hosts);
  hosts_.refresh();
}

void OfferView::bind(nb::module_& module) {
  using View = const OfferView&;
  const auto demands = [](View view) {
    nb::dict amounts;
    for (std::size_t resource = 0; resource < view.instance_.resources.size(); ++resource) {
      amounts[view.instance_.resources[resource].name.c_str()] = view.hosts_.resources().demand(resource);
    }
    return amounts;
  };
  const auto is_plain = [](View view) { return view.instance_.is_plain(); };  // as are the adversary's, which it lacks
  nb::class_<OfferView>(module, "Offer",
                        "One job, or one part of it, that wants a host. The next job reuses this object and its "
                        "arrays, so copy what you want to keep.")
      .def_prop_ro(
          "open_hosts", [](OfferView& view) { return view.open_.array(); },
          "The hosts that can take it now, in ascending order.")
      .def_prop_ro(
          "eligible_hosts", [](OfferView& view) { return view.eligible_.array(); },
          "The hosts that it may run on, whether or not they have room.")
      .def_prop_ro("hosts", [](View view) { return view.hosts_object_; })
      .def_ro("job", &OfferView::job_, "Its position in the order of arrival.")
      .def_ro("slots", &OfferView::slots_, "Of the part that is on offer.")
      .def_ro("now", &OfferView::now_)
      .def_prop_ro(
          "job_class", [](View view) { return view.instance_.classes[view.job_class_]; }, "The name of its class.")
      .def_prop_ro("resources", demands, "What goes with `slots`, by the name of the resource.")
      .def_prop_ro(
          "job_slots", [=](View view) { return is_plain(view) ? view.slots_ : view.hosts_.resources().job_slots(); },
          "Of the whole job.")
      .def_prop_ro(
          "job_nodes", [=](View view) { return is_plain(view) ? 1 : view.hosts_.resources().job_nodes(); },
          "0 for `nodes: any`.")
      .def_prop_ro("exclusive", [=](View view) { return !is_plain(view) && view.hosts_.resources().is_exclusive(); });
}

void bind_views(nb::module_& module) {
  HostsView::bind(module);
  OfferView::bind(module);
  bind_job_end(module);
  bind_briefing(module);
  bind_waiting_job(module);
}

}  // namespace slotsim::python
