#include "setup/job_selection.hpp"

#include "model/job_columns.hpp"

namespace slotsim::setup {
namespace {

struct ColumnSelection {
  JobDetails& details;
  JobDemands& demands;
  const std::vector<JobId>& positions;

  void operator()(JobPart /*part*/) const {}
  void operator()(StringList JobDetails::*member) const {
    StringList& values = details.*member;
    if (values.empty()) {
      return;
    }
    StringList selected;
    for (const JobId position : positions) {
      selected.push_back(values[position]);
    }
    values = std::move(selected);
  }
  void operator()(NameColumn JobDetails::*member) const { select_entries((details.*member).ids, positions); }
  template <typename T>
  void operator()(std::vector<T> JobDetails::*member) const {
    select_entries(details.*member, positions);
  }
  template <typename T>
  void operator()(std::vector<T> JobDemands::*member) const {
    select_entries(demands.*member, positions);
  }
};

}  // namespace

void select_jobs(std::vector<Job>& jobs, JobDetails& details, JobDemands& demands,
                 const std::vector<JobId>& positions) {
  select_entries(jobs, positions);
  for (const JobColumn& column : job_columns()) {
    std::visit(ColumnSelection{details, demands, positions}, column.store);
  }
  for (std::vector<double>& values : demands.resources) {
    select_entries(values, positions);
  }
}

}  // namespace slotsim::setup
