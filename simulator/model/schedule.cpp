#include "model/schedule.hpp"

namespace slotsim {

double value_of(const Instance& instance, const Schedule& schedule) {
  // The wider sum keeps equal values equal, whatever order their jobs come in.
  long double value = 0;
  for (JobId job = 0; job < schedule.placements.size(); ++job) {
    const Placement& placement = schedule.placements[job];
    if (placement.outcome == Outcome::completed) {
      value += instance.worth(job, placement.host);
    }
  }
  return static_cast<double>(value);
}

}  // namespace slotsim
