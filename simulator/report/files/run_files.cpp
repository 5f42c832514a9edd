#include "report/files/run_files.hpp"

#include <algorithm>
#include <fstream>

#include "report/files/csv_writer.hpp"

namespace slotsim::report {
namespace {

void write_timeline(support::ResultFolder& folder, const results::RunResult& result) {
  CsvWriter csv(folder.create("timeline.csv"),
                {"time", "policy", "offered", "placed", "utilization", "optimum_utilization"});
  for (const results::PolicyResult& policy : result.policies) {
    for (std::size_t row = 0; row < policy.usage.timeline.size(); ++row) {
      const results::TimelinePoint& point = policy.usage.timeline[row];
      csv.time(point.time).text(policy.label).integer(point.offered).integer(point.placed).number(point.utilization);
      csv.number(policy.optimum ? std::optional(policy.optimum->usage.timeline[row].utilization) : std::nullopt);
      csv.end_row();
    }
  }
  csv.close();
}

void write_host_use(support::ResultFolder& folder, const results::RunResult& result, const Instance& instance,
                    const DemandStats& demand_stats) {
  std::vector<std::string> header{
      "name", "group", "slots", "weight", "speed", "offers", "bottleneck", "optimum_placed", "optimum_utilization"};
  for (const results::PolicyResult& policy : result.policies) {
    header.push_back("placed." + policy.label);
    header.push_back("utilization." + policy.label);
    if (instance.platform.energy) {
      header.push_back("energy." + policy.label);
    }
  }
  const results::Optimum* optimum = result.policies.front().optimum.get();
  CsvWriter csv(folder.create("hosts.csv"), header);
  for (HostId id = 0; id < instance.hosts.size(); ++id) {
    const Host& host = instance.hosts[id];
    csv.text(host.name).text(instance.groups[host.group].name).integer(host.slots).number(host.weight);
    csv.number(host.speed).integer(demand_stats.demand[id]);
    if (optimum == nullptr) {
      csv.plain(",,");
    } else {
      csv.plain(!optimum->bottleneck ? "" : std::ranges::binary_search(*optimum->bottleneck, id) ? "1" : "0");
      csv.integer(optimum->usage.hosts[id].placed).number(optimum->usage.hosts[id].utilization());
    }
    for (const results::PolicyResult& policy : result.policies) {
      const results::HostUse& use = policy.usage.hosts[id];
      csv.integer(use.placed).number(use.utilization());
      if (instance.platform.energy) {
        csv.number(use.joules);
      }
    }
    csv.end_row();
  }
  csv.close();
}

void write_heat_map(support::ResultFolder& folder, const results::RunResult& result) {
  CsvWriter csv(folder.create("heatmap.csv"), {"policy", "hosts", "time", "utilization"});
  for (const results::PolicyResult& policy : result.policies) {
    for (const results::HeatRow& row : policy.usage.heat_map) {
      for (std::size_t cell = 0; cell < row.times.size(); ++cell) {
        csv.text(policy.label).text(row.hosts).time(row.times[cell]).number(row.utilization[cell]).end_row();
      }
    }
  }
  csv.close();
}

void write_resource_use(support::ResultFolder& folder, const results::RunResult& result) {
  CsvWriter csv(folder.create("resources.csv"), {"policy", "resource", "time", "utilization", "stranded"});
  for (const results::PolicyResult& policy : result.policies) {
    for (const results::ResourceUse* use : policy.usage.resources_and_slots()) {
      for (std::size_t point = 0; point < policy.usage.timeline.size(); ++point) {
        csv.text(policy.label).text(use->name).time(policy.usage.timeline[point].time);
        csv.number(use->utilization_over_time[point]).number(use->stranded_over_time[point]).end_row();
      }
    }
  }
  csv.close();
}

void write_queue_point(CsvWriter& csv, const results::QueuePoint& point) {
  csv.number(point.length).integer(point.jobs);
  csv.number(point.jobs > 0 ? std::optional(point.waited / static_cast<double>(point.jobs)) : std::nullopt);
}

void write_queue(support::ResultFolder& folder, const results::RunResult& result) {
  CsvWriter csv(folder.create("queue.csv"),
                {"policy", "time", "queue_length", "jobs", "mean_wait", "offline_queue_length", "recorded_queue_length",
                 "recorded_jobs", "recorded_mean_wait"});
  for (const results::PolicyResult& policy : result.policies) {
    for (std::size_t row = 0; row < policy.usage.queue.size(); ++row) {
      csv.text(policy.label).time(policy.usage.timeline[row].time);
      write_queue_point(csv, policy.usage.queue[row]);
      csv.number(policy.least_mean_wait ? std::optional(policy.least_mean_wait->usage.queue[row].length)
                                        : std::nullopt);
      if (policy.versus_recorded) {
        write_queue_point(csv, policy.recorded->queue[row]);
      } else {
        csv.plain(",,");
      }
      csv.end_row();
    }
  }
  csv.close();
}

}  // namespace

void write_run_files(support::ResultFolder& folder, const results::RunResult& result, const Instance& instance,
                     const DemandStats& demand_stats) {
  write_timeline(folder, result);
  write_host_use(folder, result, instance, demand_stats);
  if (instance.rules.capacity == Capacity::concurrent) {
    write_heat_map(folder, result);
  }
  if (instance.rules.queue) {
    write_queue(folder, result);
  }
  if (result.policies.front().usage.slots) {
    write_resource_use(folder, result);
  }
}

bool is_optional_run_file(const std::filesystem::path& file) {
  const std::string name = file.filename();
  if (name != "heatmap.csv" && name != "resources.csv" && name != "queue.csv" && name != offline_log_name &&
      !(name.starts_with("jobs-") && name.ends_with(".csv"))) {
    return false;
  }
  std::string start(200, '\0');
  std::ifstream(file).read(start.data(), std::ssize(start));
  return start.starts_with("policy,hosts,time,") || start.starts_with("policy,resource,time,") ||
         start.starts_with("policy,time,queue_length,") ||
         start.starts_with("job_id,submission_time,requested_number_of_resources,final_state,");
}

}  // namespace slotsim::report
