#include "python/bridge.hpp"

#include <fmt/core.h>
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>
#include <pthread.h>

#include <array>
#include <cmath>
#include <string>

#include "python/views.hpp"

namespace slotsim::python {
namespace {

thread_local bool forks_are_the_engines = false;

template <void (*Hook)()>
void if_the_engine_forks() {
  if (forks_are_the_engines) {
    Hook();
  }
}

nb::object class_helper(const char* name) { return nb::module_::import_("slotsim._classes").attr(name); }

// Turns an exception of the user's code into one of the engine's, once Python has passed it on to whoever waits.
template <typename Work>
auto in_python(Work work) {
  try {
    return work();
  } catch (const nb::python_error& error) {
    const nb::object report = class_helper("report")(error.value());
    const auto text = nb::cast<std::string>(report[1]);
    if (nb::cast<bool>(report[0])) {
      throw InputError(text);
    }
    throw RunError(text);
  }
}

// A method that the user's class may have left out.
nb::object own_method(nb::handle object, const char* name) {
  nb::object method = class_helper("own_method")(object, name);
  return method.is_none() ? nb::object() : method;
}

// Without nanobind's conversions, since this is paid for each job.
nb::object call_with(nb::handle method, nb::handle argument) {
  std::array<PyObject*, 2> arguments{nullptr, argument.ptr()};
  PyObject* result = PyObject_Vectorcall(method.ptr(), &arguments[1], 1 | PY_VECTORCALL_ARGUMENTS_OFFSET, nullptr);
  if (result == nullptr) {
    throw nb::python_error();
  }
  return nb::steal(result);
}

// Absent for anything but a whole number from 0 up to `end`.
std::optional<std::uint32_t> number_below(nb::handle value, std::size_t end) {
  const Py_ssize_t number = PyBool_Check(value.ptr()) ? -1 : PyNumber_AsSsize_t(value.ptr(), nullptr);
  if (number < 0 || static_cast<std::size_t>(number) >= end) {
    PyErr_Clear();
    return std::nullopt;
  }
  return static_cast<std::uint32_t>(number);
}

double real_number(nb::handle value, const char* method) {
  const double number = PyFloat_AsDouble(value.ptr());
  if (number == -1 && PyErr_Occurred() != nullptr) {
    PyErr_Clear();
    throw RunError(fmt::format("'{}' returned {}, which is not a number", method, nb::repr(value).c_str()));
  }
  return number;
}

nb::dict options_of(const policies::PolicySpec& spec) {
  nb::dict options;
  for (const policies::OptionText& option : spec.options) {
    options[option.name.c_str()] = option.text;
  }
  return options;
}

class PythonPolicy final : public policies::AccountablePolicy, public ResourceAware {
 public:
  PythonPolicy(const policies::PythonClass& source, policies::RecordedBriefing& briefing)
      : file_(source.file),
        instance_(briefing.inputs().instance),
        hosts_(instance_),
        offer_(instance_, hosts_),
        briefing_{briefing, hosts_},
        offer_object_(nb::cast(&offer_, nb::rv_policy::reference)),
        object_(class_helper("make_policy")(source.file, source.name, source.place.describe(""),
                                            options_of(briefing.spec()),
                                            nb::cast(&briefing_, nb::rv_policy::reference))),
        choose_(object_.attr("choose")),
        decided_(own_method(object_, "decided")),
        ended_(own_method(object_, "ended")),
        score_(own_method(object_, "score")),
        choose_device_(own_method(object_, "choose_device")) {}

  void attach(const Resources& resources) override { hosts_.attach(resources); }

  HostId choose(const Offer& offer) override {
    offer_.show(offer);
    return in_python([&] {
      const nb::object choice = call_with(choose_, offer_object_);
      if (choice.is_none()) {
        return no_host;
      }
      if (const std::optional<HostId> host = number_below(choice, offer.hosts.size())) {
        return *host;
      }
      throw RunError(fmt::format("chose {} for job {} at time {}; a policy must return one of offer.open_hosts or None",
                                 nb::repr(choice).c_str(), instance_.job_name(offer.job), offer.now));
    });
  }

  void decided(const Offer& offer, HostId host) override {
    if (decided_.is_valid()) {
      offer_.show(offer);
      in_python([&] { decided_(offer_object_, host == no_host ? nb::none() : nb::cast(host)); });
    }
    if (host != no_host) {
      hosts_.changes(host);
    }
  }

  void ended(const JobEnd& end) override {
    hosts_.changes(end.host);
    if (ended_.is_valid()) {
      hosts_.refresh();
      in_python([&] { ended_(EndView{end, instance_.classes[end.job_class]}); });
    }
  }

  [[nodiscard]] std::optional<double> score(const Offer& offer, HostId host) const override {
    if (!score_.is_valid()) {
      return std::nullopt;
    }
    offer_.show(offer);
    return in_python([&] {
      const nb::object figure = score_(offer_object_, host);
      return figure.is_none() ? std::nullopt : std::optional(real_number(figure, "score"));
    });
  }

  std::optional<std::uint32_t> choose_device(const Offer& offer, HostId host, std::size_t resource,
                                             std::span<const std::uint32_t> open_devices) override {
    if (!choose_device_.is_valid()) {
      return std::nullopt;
    }
    offer_.show(offer);
    return in_python([&] {
      const nb::object choice =
          choose_device_(offer_object_, host, instance_.resources[resource].name, array_of<std::int64_t>(open_devices));
      const std::optional<std::uint32_t> device = choice.is_none() ? std::nullopt : number_below(choice, no_host);
      if (!device && !choice.is_none()) {
        throw RunError(fmt::format("chose device {} for job {}; a policy must return one of open_devices or None",
                                   nb::repr(choice).c_str(), instance_.job_name(offer.job)));
      }
      return device;
    });
  }

  void add_to(policies::PolicyAccount& /*account*/, const Cluster& /*hosts*/) const override {
    hosts_.refresh();
    in_python([&] { class_helper("finish")(file_, object_); });
  }

 private:
  std::string file_;
  const Instance& instance_;
  mutable HostsView hosts_;
  mutable OfferView offer_;
  BriefingView briefing_;
  nb::object offer_object_;
  nb::object object_;
  nb::object choose_;
  nb::object decided_;
  nb::object ended_;
  nb::object score_;
  nb::object choose_device_;
};

class PythonPriority final : public Priority {
 public:
  explicit PythonPriority(const policies::PythonClass& source)
      : job_object_(nb::cast(WaitingJobView{})),
        job_(nb::inst_ptr<WaitingJobView>(job_object_)),
        object_(class_helper("make_priority")(source.file, source.name, source.place.describe(""))),
        key_(object_.attr("key")),
        changes_with_time_(nb::bool_(object_.attr("changes_with_time"))) {}

  [[nodiscard]] double key(const WaitingJob& job, double now) const override {
    job_->job = &job;
    const double figure = in_python([&] { return real_number(key_(job_object_, now), "key"); });
    job_->job = nullptr;
    return figure;
  }

  [[nodiscard]] bool changes_with_time() const override { return changes_with_time_; }

 private:
  nb::object job_object_;
  WaitingJobView* job_;
  nb::object object_;
  nb::object key_;
  bool changes_with_time_;
};

}  // namespace

void Bridge::load(const policies::PythonClass& source) {
  tell_python_of_forks(false);
  in_python([&] { class_helper("load")(source.file, source.name, source.base, source.place.describe("")); });
  tell_python_of_forks(true);
}

std::unique_ptr<Policy> Bridge::make_policy(const policies::PythonClass& source, policies::RecordedBriefing& briefing) {
  tell_python_of_forks(false);
  if (agent) {
    return agent(briefing.inputs().instance);
  }
  return in_python([&] { return std::make_unique<PythonPolicy>(source, briefing); });
}

std::unique_ptr<Priority> Bridge::make_priority(const policies::PythonClass& source) {
  tell_python_of_forks(false);
  return in_python([&] { return std::make_unique<PythonPriority>(source); });
}

Bridge& bridge() {
  static Bridge the_bridge;
  return the_bridge;
}

void tell_python_of_forks(bool wanted) {
  [[maybe_unused]] static const int registered =
      pthread_atfork(if_the_engine_forks<PyOS_BeforeFork>, if_the_engine_forks<PyOS_AfterFork_Parent>,
                     if_the_engine_forks<PyOS_AfterFork_Child>);
  forks_are_the_engines = wanted;
}

}  // namespace slotsim::python
