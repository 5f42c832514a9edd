#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "model/basics.hpp"

namespace slotsim {

struct Job {
  double arrival = 0;
  double duration = 0;  // at speed 1
  std::int32_t slots = 1;
  SetId eligible = 0;
  ClassId job_class = 0;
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

// What only some workloads have. Each column is empty, or has an entry for every job.
struct JobDetails {
  StringList names{};
  std::vector<double> requested_times{};  // the user's estimate, for backfilling; `never` where there is none
  std::vector<double> time_limits{};      // a job still running this long after its start is killed; or `never`
  std::vector<double> input_bytes{};      // sent to the host, with the job's slots held, before it computes
};

}  // namespace slotsim
