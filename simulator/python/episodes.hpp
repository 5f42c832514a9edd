// The episodes of one environment. Each is an ordinary run, of one policy, in a worker of its own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "python/turns.hpp"
#include "scenario/scenario.hpp"
#include "setup/input_files.hpp"

namespace slotsim::python {

class Episodes {
 public:
  // The agent places jobs, or picks them from the queue. Starts SimGrid, so it is not for the user's own process.
  // Throws InputError.
  Episodes(scenario::Source source, bool picks_jobs, bool optimum);

  [[nodiscard]] std::size_t hosts() const { return hosts_; }
  [[nodiscard]] const std::vector<std::string>& features() const { return features_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  // summary.json; absent if the episode was abandoned.
  [[nodiscard]] std::optional<std::string> play(std::uint64_t seed, Turns& turns);

 private:
  bool picks_jobs_;
  bool optimum_;
  scenario::Scenario scenario_;
  setup::InputFiles files_;
  std::size_t hosts_ = 0;
  std::vector<std::string> features_;
  std::vector<std::string> warnings_;
};

}  // namespace slotsim::python
