// Something worked out for each seed of a plan, on all the workers.
#pragma once

#include <fmt/core.h>

#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

#include "study/plan/question.hpp"
#include "study/worker_pool.hpp"

namespace slotsim::study {

template <typename Figure>
  requires std::is_trivially_copyable_v<Figure>
struct SeedResult {
  std::vector<Figure> figures{};  // one for each target
  std::string text{};
};

// The seeds start at the scenario's. `what` names the work in the progress bar, and in the RunError of a failure.
template <typename Figure, typename Work>
std::vector<SeedResult<Figure>> for_each_seed(const Question& question, const scenario::Scenario& scenario,
                                              const StudyOptions& options, const std::string& what, Work work) {
  std::vector<SeedResult<Figure>> results(question.spec().seeds);
  const std::size_t bytes = question.targets().size() * sizeof(Figure);
  const auto work_and_pack = [&](std::size_t seed) {
    scenario::Scenario own = scenario;
    own.seed += seed;
    const SeedResult<Figure> result = work(own);
    return std::string(reinterpret_cast<const char*>(result.figures.data()), bytes) + result.text;
  };
  const auto unpack = [&](std::size_t seed, const std::string& packed) {
    results[seed] = {std::vector<Figure>(question.targets().size()), packed.substr(bytes)};
    std::memcpy(static_cast<void*>(results[seed].figures.data()), packed.data(), bytes);
  };
  const auto fail = [&](std::size_t seed, const std::string& cause) {
    throw RunError(fmt::format("{}, seed {}: {}", what, scenario.seed + seed, cause));
  };
  const auto show_progress = [&](std::size_t done) {
    options.progress(what, static_cast<double>(done) / static_cast<double>(results.size()), "");
  };
  run_batch({results.size(), work_and_pack, unpack, fail, show_progress}, options.workers);
  return results;
}

}  // namespace slotsim::study
