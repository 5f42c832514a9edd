// What each job asks of each label, by way of its kind: its constraint in a trace, or its class.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "input/jobs/trace.hpp"
#include "model/instance.hpp"
#include "workload/generator.hpp"

namespace slotsim::setup {

struct RequiredLabels {
  std::map<std::string, std::vector<std::string>> values_by_kind{};
  std::function<std::size_t(JobId)> kind_of{};

  // Adds the label to JobDetails::required_labels, if any job requires it.
  void keep(const std::string& label, Instance& instance) const;
};

// The arguments must outlive the result. `rows` is as Problem::trace_rows.
[[nodiscard]] RequiredLabels labels_of_trace(const input::Trace& trace, const std::vector<JobId>& rows);
[[nodiscard]] RequiredLabels labels_of_classes(const std::vector<workload::JobClass>& classes,
                                               const Instance& instance);

}  // namespace slotsim::setup
