#include "setup/required_labels.hpp"

#include <unordered_map>

namespace slotsim::setup {

void RequiredLabels::keep(const std::string& label, Instance& instance) const {
  const auto values = values_by_kind.find(label);
  if (values == values_by_kind.end() || instance.details.required_labels.contains(label)) {
    return;
  }
  NameColumn& column = instance.details.required_labels[label];
  std::unordered_map<std::string, std::uint32_t> id_of;
  column.ids.reserve(instance.jobs.size());
  for (JobId job = 0; job < instance.jobs.size(); ++job) {
    const auto [entry, is_new] = id_of.try_emplace(values->second[kind_of(job)], column.names.size());
    if (is_new) {
      column.names.push_back(entry->first);
    }
    column.ids.push_back(entry->second);
  }
}

RequiredLabels labels_of_trace(const input::Trace& trace, const std::vector<JobId>& rows) {
  RequiredLabels labels{
      .kind_of = [&trace, &rows](JobId job) { return trace.jobs[rows.empty() ? job : rows[job]].eligible; }};
  for (std::size_t label = 0; label < trace.labels.size(); ++label) {
    for (const input::Constraint& constraint : trace.constraints) {
      labels.values_by_kind[trace.labels[label]].push_back(constraint.label_values[label]);
    }
  }
  return labels;
}

RequiredLabels labels_of_classes(const std::vector<workload::JobClass>& classes, const Instance& instance) {
  RequiredLabels labels{.kind_of = [&instance](JobId job) { return instance.jobs[job].job_class; }};
  for (std::size_t id = 0; id < classes.size(); ++id) {
    for (const workload::Requirement& requirement : classes[id].requirements) {
      std::vector<std::string>& values = labels.values_by_kind[requirement.label];
      values.resize(classes.size());
      for (const std::string& value : requirement.values) {
        values[id] += (values[id].empty() ? "" : "|") + value;
      }
    }
  }
  return labels;
}

}  // namespace slotsim::setup
