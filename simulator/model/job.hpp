#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <map>
#include "model/basics.hpp"
#include "model/resources.hpp"

namespace slotsim {

struct Job {
  double arrival = 0;
  double duration = 0;  // at speed 1
  std::int32_t slots = 1;
  SetId eligible = 0;
  ClassId job_class = 0;
  ShapeId shape = 0;
};

// Many short strings in one allocation.
class StringList {
 public:
  void push_back(std::string_view text) {
    characters_ += text;
    ends_.push_back(characters_.size());
  }
  [[nodiscard]] std::string_view operator[](std::size_t index) const {
    const std::size_t begin = index == 0 ? 0 : ends_[index - 1];
    return std::string_view(characters_).substr(begin, ends_[index] - begin);
  }
  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  [[nodiscard]] bool empty() const { return ends_.empty(); }

 private:
  std::string characters_;
  std::vector<std::size_t> ends_;
};

// A name for each job, such as its user's. The empty name stands for an unknown one.
struct NameColumn {
  std::vector<std::uint32_t> ids{};  // positions in `names`
  std::vector<std::string> names{};

  [[nodiscard]] bool empty() const { return ids.empty(); }
  [[nodiscard]] const std::string& operator[](JobId job) const { return names[ids[job]]; }
};

// What only some workloads have. Each column is empty, or has an entry for every job.
struct JobDetails {
  StringList names{};
  std::vector<double> requested_times{};  // the user's estimate, for backfilling; `never` where there is none
  std::vector<double> time_limits{};      // a job still running this long after its start is killed; or `never`
  std::vector<double> input_bytes{};      // sent to the host, with the job's slots held, before it computes
  std::vector<double> recorded_waits{};   // the log's own start, less the arrival; `never` where it has none
  std::vector<double> priorities{};       // highest first
  std::vector<bool> fails{};              // runs to its end and then fails, as a Batsim job with a return code does
  NameColumn users{};
  NameColumn accounts{};
  NameColumn queues{};
  std::map<std::string, NameColumn> required_labels{};  // what each job asks of a label; only where a queue goes by it
};

}  // namespace slotsim
