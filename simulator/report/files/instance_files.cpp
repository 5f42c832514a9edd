#include "report/files/instance_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>
#include <variant>

#include "model/job_columns.hpp"
#include "report/files/csv_writer.hpp"

namespace slotsim::report {
namespace {

void add_resource_names(const Instance& instance, std::vector<std::string>& header) {
  for (const Resource& resource : instance.resources) {
    header.push_back(resource_column_name(resource));
  }
}

void write_quantities(CsvWriter& csv, const Instance& instance, std::span<const Quantity> quantities) {
  for (ResourceId id = 0; id < quantities.size(); ++id) {
    csv.plain(exact_text(instance.resources[id], quantities[id]));
  }
}

void write_native_hosts(support::ResultFolder& folder, const Instance& instance) {
  std::set<std::string> labels;
  for (const Host& host : instance.hosts) {
    for (const auto& label : host.labels) {
      labels.insert(label.first);
    }
  }
  std::vector<std::string> header{"name", "slots", "weight", "speed", "cores", "group"};
  std::vector<std::string> resources;
  add_resource_names(instance, resources);
  for (const std::string& label : labels) {
    const bool is_taken = std::ranges::count(header, label) + std::ranges::count(resources, label) > 0;
    header.push_back(is_taken ? "label." + label : label);
  }
  header.insert(header.end(), resources.begin(), resources.end());
  CsvWriter csv(folder.create("hosts.csv"), header);
  for (HostId id = 0; id < instance.hosts.size(); ++id) {
    const Host& host = instance.hosts[id];
    csv.text(host.name).integer(host.slots).number(host.weight).number(host.speed).integer(host.cores);
    csv.text(instance.groups[host.group].name);
    for (const std::string& label : labels) {
      csv.text(fmt::to_string(fmt::join(host.label_values(label), "|")));
    }
    write_quantities(csv, instance, instance.capacity(id));
    csv.end_row();
  }
  csv.close();
}

struct JobCellWriter {
  CsvWriter& csv;

  void operator()(std::monostate /*empty*/) const { csv.plain(""); }
  void operator()(std::int64_t cell) const { csv.integer(cell); }
  void operator()(double cell) const { csv.number(cell); }
  void operator()(const std::string& cell) const { csv.text(cell); }
};

// `hosts` already says where a job may run. These are for the queue's limits and partitions, and a partition is left
// out where `queue` can stand in for it.
std::vector<std::pair<std::string, const NameColumn*>> needed_labels(const Instance& instance, bool limits_partitions) {
  const NameColumn& queues = instance.details.queues;
  std::vector<std::pair<std::string, const NameColumn*>> labels;
  for (const auto& [label, values] : instance.details.required_labels) {
    bool is_spare = label == "partition" && !limits_partitions && !queues.empty();
    for (JobId job = 0; is_spare && job < instance.jobs.size(); ++job) {
      is_spare = values[job] == queues[job];
    }
    if (!is_spare) {
      labels.emplace_back(label, &values);
    }
  }
  return labels;
}

void write_native_jobs(support::OutputFile file, const Instance& instance, bool limits_partitions) {
  std::vector<const JobColumn*> columns;
  std::vector<std::string> header;
  for (const JobColumn& column : job_columns()) {
    if (has_column(instance, column)) {
      columns.push_back(&column);
      header.emplace_back(column.name);
    }
  }
  add_resource_names(instance, header);
  const auto labels = needed_labels(instance, limits_partitions);
  for (const auto& [label, values] : labels) {
    header.push_back("requires." + label);
  }
  CsvWriter csv(std::move(file), header);
  for (JobId id = 0; id < instance.jobs.size(); ++id) {
    for (const JobColumn* column : columns) {
      std::visit(JobCellWriter{csv}, job_cell(instance, *column, id));
    }
    write_quantities(csv, instance, instance.shape(id).demands);
    for (const auto& [label, values] : labels) {
      csv.text((*values)[id]);
    }
    csv.end_row();
  }
  csv.close();
}

// As `sshare --parsable2` prints it: each account's members follow it, indented by one more blank.
std::string sshare_text(const std::vector<Association>& tree) {
  std::vector<std::vector<std::size_t>> members(tree.size());
  for (std::size_t member = tree.size(); member-- > 1;) {
    members[static_cast<std::size_t>(tree[member].parent)].push_back(member);
  }
  std::string text = "Account|User|RawShares|RawUsage\n";
  for (std::vector<std::pair<std::size_t, std::size_t>> pending{{0, 0}}; !pending.empty();) {
    const auto [position, depth] = pending.back();
    pending.pop_back();
    const Association& row = tree[position];
    const std::string shares = row.shares ? fmt::to_string(*row.shares) : "parent";
    text += fmt::format("{}{}|{}|{}|{}\n", std::string(depth, ' '), row.account, row.user, depth > 0 ? shares : "",
                        row.usage);
    for (const std::size_t member : members[position]) {
      pending.emplace_back(member, depth + 1);
    }
  }
  return text;
}

}  // namespace

std::string exported_shares_name(const Instance& instance, const std::string& file) {
  const auto position = std::distance(instance.shares.begin(), instance.shares.find(file));
  return instance.shares.size() == 1 ? "shares.txt" : fmt::format("shares-{}.txt", position + 1);
}

std::vector<std::string> write_instance_files(support::ResultFolder& folder, const Instance& instance,
                                              bool limits_partitions) {
  std::vector<std::string> names{"hosts.csv", "jobs.csv"};
  write_native_hosts(folder, instance);
  write_native_jobs(folder.create("jobs.csv"), instance, limits_partitions);
  if (instance.cancelled) {
    write_native_jobs(folder.create(names.emplace_back("cancelled.csv")), *instance.cancelled, limits_partitions);
  }
  for (const auto& [file, tree] : instance.shares) {
    folder.write(names.emplace_back(exported_shares_name(instance, file)), sshare_text(tree));
  }
  return names;
}

}  // namespace slotsim::report
