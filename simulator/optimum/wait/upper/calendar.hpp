// What every host has free at every time, for schedules that are built and changed one job at a time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/random.hpp"
#include "optimum/wait/timetable.hpp"
#include "optimum/wait/upper/free_profile.hpp"

namespace slotsim::optimum {

class Calendar {
 public:
  // Holds the outages and the timetable's jobs.
  Calendar(const Instance& instance, const Timetable& timetable);

  // What is reserved need not be free.
  void reserve(JobId job, const Reservation& reservation) { change(job, reservation, true); }
  void release(JobId job, const Reservation& reservation) { change(job, reservation, false); }

  struct Request {
    double from = 0;
    double latest = never;
    std::span<const HostId> hosts{};  // some of the job's eligible hosts; empty: all of them
    bool ends_soonest = false;        // waits for a faster host where that ends the job sooner
  };
  // An early start, on the hosts where the job fits most tightly. False if it finds none.
  [[nodiscard]] bool find(JobId job, const Request& request, Reservation& found);

  // In steps of profiles, which take about equal time each.
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  struct HostRoom {
    HostId host;
    std::int32_t slots;  // of the job's
    double grows_at;
  };

  [[nodiscard]] std::span<const HostId> hosts_of(JobId job, const Request& request) const {
    return request.hosts.empty() ? instance_.eligible_hosts(job) : request.hosts;
  }
  [[nodiscard]] Need need_of(JobId job, Part part);
  [[nodiscard]] FreeProfile& profile_of(const DeviceUse& use);
  [[nodiscard]] Quantity share_of_device(JobId job, ResourceId resource) const;
  [[nodiscard]] std::int64_t devices_needed(JobId job, ResourceId resource) const;
  [[nodiscard]] std::uint32_t devices_on(HostId host, ResourceId resource) const;
  [[nodiscard]] double earliest(const FreeProfile& profile, JobId job, Need need, double length, double from,
                                double latest);
  [[nodiscard]] double earliest_devices(JobId job, HostId host, double length, double from, double latest);
  [[nodiscard]] double earliest_on(JobId job, Part part, double length, double from, double latest);
  [[nodiscard]] HostRoom room_on(JobId job, HostId host, double length, double start);
  [[nodiscard]] bool find_one_host(JobId job, const Request& request, Reservation& found);
  [[nodiscard]] double find_rooms(JobId job, double length, const Request& request);
  [[nodiscard]] bool find_hosts(JobId job, const Request& request, Reservation& found);
  void choose_devices(JobId job, Reservation& found);
  void change(JobId job, const Reservation& reservation, bool takes);

  const Instance& instance_;
  std::vector<ResourceId> shared_;
  std::vector<FreeProfile> hosts_;
  std::vector<FreeProfile> devices_;
  std::vector<std::size_t> first_device_;  // by host, then by resource
  Random random_{1};
  std::int64_t work_ = 0;
  // Scratch space.
  std::vector<Quantity> needed_;
  std::vector<Quantity> free_;
  std::vector<double> times_;
  std::vector<HostRoom> rooms_;
};

}  // namespace slotsim::optimum
