// What a policy or a priority in Python is shown. Each object is made once and then kept up to date, since making a
// NumPy array for each job would take longer than the simulation.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/instance.hpp"
#include "policies/priority.hpp"
#include "policies/resources.hpp"

namespace slotsim::python {

namespace nb = nanobind;

// A NumPy array of its own.
template <typename T, typename Range>
[[nodiscard]] nb::object array_of(const Range& range) {
  std::vector<T> values(range.size() + 1);  // NumPy wants an address even for nothing
  std::ranges::copy(range, values.begin());
  return nb::ndarray<nb::numpy, T>(values.data(), {range.size()}).cast(nb::rv_policy::copy);
}

// Figures that C++ writes and Python reads. The array owns them, so it may outlive this.
template <typename T>
class Column {
 public:
  explicit Column(std::size_t size) : values_(new T[size + 1]()) {
    const nb::capsule owner(values_, [](void* values) noexcept { delete[] static_cast<T*>(values); });
    array_ = nb::ndarray<nb::numpy, const T>(values_, {size}, owner).cast();
  }

  [[nodiscard]] T& operator[](std::size_t index) { return values_[index]; }
  [[nodiscard]] const nb::object& array() const { return array_; }

 private:
  T* values_;
  nb::object array_;
};

// A list of hosts, copied only if Python asks for it.
class HostList {
 public:
  explicit HostList(std::size_t hosts) : column_(hosts), beginnings_(hosts + 1) {}

  void show(std::span<const HostId> hosts) {
    hosts_ = hosts;
    is_copied_ = false;
  }
  [[nodiscard]] const nb::object& array();

 private:
  Column<std::int64_t> column_;
  std::vector<nb::object> beginnings_;  // views of the column, by their length
  std::span<const HostId> hosts_;
  bool is_copied_ = false;
};

class HostsView {
 public:
  explicit HostsView(const Instance& instance);

  void attach(const Resources& resources) { resources_ = &resources; }
  void attach(const Cluster& cluster) { cluster_ = &cluster; }
  // The host's figures are read again at the next `refresh`.
  void changes(HostId host) { changed_.push_back(host); }
  void refresh();

  [[nodiscard]] const Resources& resources() const { return *resources_; }
  static void bind(nb::module_& module);

 private:
  [[nodiscard]] std::size_t resource_named(std::string_view name) const;
  [[nodiscard]] const nb::object& offers();
  [[nodiscard]] nb::object free_shares(HostId host, std::string_view name) const;

  const Instance& instance_;
  const Cluster* cluster_ = nullptr;
  const Resources* resources_ = nullptr;
  std::vector<HostId> changed_;
  bool offers_are_fresh_ = false;
  Column<std::int64_t> slots_;
  Column<std::int64_t> used_slots_;
  Column<std::int64_t> free_slots_;
  Column<std::int64_t> offers_;
  Column<double> used_share_;
  Column<double> weight_;
  Column<double> speed_;
  std::vector<Column<double>> capacity_;
  std::vector<Column<double>> free_;
  nb::object names_;
};

class OfferView {
 public:
  OfferView(const Instance& instance, HostsView& hosts);

  void show(const Offer& offer);
  static void bind(nb::module_& module);

 private:
  const Instance& instance_;
  HostsView& hosts_;
  nb::object hosts_object_;
  JobId job_ = 0;
  std::int32_t slots_ = 0;
  ClassId job_class_ = 0;
  double now_ = 0;
  HostList eligible_;
  HostList open_;
};

struct EndView : JobEnd {
  std::string class_name;
};

struct BriefingView {
  Briefing& briefing;
  HostsView& hosts;
};

struct WaitingJobView {
  const WaitingJob* job = nullptr;  // only during the call of `key`
};

void bind_views(nb::module_& module);

}  // namespace slotsim::python
