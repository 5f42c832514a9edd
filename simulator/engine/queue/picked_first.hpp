// HeadFirst, with a JobPicker that names the head in place of the priority.
#pragma once

#include <vector>

#include "engine/placement/resource_view.hpp"
#include "engine/queue/head_first.hpp"
#include "policies/job_picker.hpp"

namespace slotsim::engine {

class PickedFirst final : public HeadFirst {
 public:
  // `all_waiting` has the jobs of every queue of the run.
  PickedFirst(QueueContext& context, Shadow& shadow, policies::JobPicker& picker, const JobQueue& all_waiting);

  void schedule(double now) override;

 private:
  JobId serve_head() override;
  void fill_window();

  policies::JobPicker& picker_;
  const JobQueue& all_waiting_;
  ResourceView resources_;
  std::vector<policies::QueuedJob> window_;
  double pick_time_ = 0;
};

}  // namespace slotsim::engine
