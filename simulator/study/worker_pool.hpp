// Many tasks over a few worker processes. Each takes the next task when it is free, and one that dies is replaced.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace slotsim::study {

// All but `work` are called in this process. Tasks end in any order, each with one call of `collect` or `fail`.
struct Batch {
  std::size_t tasks = 0;
  std::function<std::string(std::size_t task)> work{};
  std::function<void(std::size_t task, const std::string& result)> collect{};
  std::function<void(std::size_t task, const std::string& cause)> fail{};  // it threw, or took its worker down
  std::function<void(std::size_t tasks_ended)> tick{};                     // at least several times a second
};

// What `collect` or `fail` throws ends the batch, and the workers with it.
void run_batch(const Batch& batch, int workers);

}  // namespace slotsim::study
