// Many tasks, a few at a time. Each has a fresh process, so none can leak into the next or take another down.
#pragma once

#include <cstddef>
#include <functional>

#include "support/worker.hpp"

namespace slotsim::study {

struct Batch {
  std::size_t tasks = 0;
  std::function<void(std::size_t task, support::Outbox&)> work{};     // in the worker
  std::function<void(std::size_t task, support::Worker&)> collect{};  // in this process, in any order
  std::function<void()> tick{};                                       // several times a second
};

// What `collect` throws ends the batch, and the workers with it.
void run_batch(const Batch& batch, int workers);

}  // namespace slotsim::study
