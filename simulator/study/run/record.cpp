#include "study/run/record.hpp"

#include "report/text/waiting_text.hpp"
#include "results/recorded/comparison.hpp"

namespace slotsim::study {
namespace {

// Empty if the simulated waits should match the recorded ones.
std::string why_no_replay(const scenario::Scenario& scenario, const input::TraceOptions& log) {
  if (log.rate_factor != 1) {
    return "'rate_factor' changes the load";
  }
  return scenario.rules.queue ? "" : "without a queue no job waits";
}

}  // namespace

std::shared_ptr<const results::Recorded> record_of(const scenario::Scenario& scenario, const setup::Problem& problem,
                                                   results::Detail detail) {
  const auto* log = std::get_if<input::TraceOptions>(&scenario.jobs);
  const bool is_rearranged = !problem.trace_rows.empty();
  if (log == nullptr || is_rearranged || problem.instance.details.recorded_waits.empty()) {
    return nullptr;
  }
  std::optional<results::Recorded> recorded = recorded_in(problem.instance, log->rate_factor, detail);
  if (!recorded) {
    return nullptr;
  }
  recorded->note = why_no_replay(scenario, *log);
  return std::make_shared<const results::Recorded>(std::move(*recorded));
}

void warn_if_far_from_record(results::RunResult& result, results::Detail detail) {
  std::string warning = report::record_warning(result);
  if (warning.empty()) {
    return;
  }
  if (detail == results::Detail::everything) {
    result.instance.warnings.push_back(std::move(warning));
  } else {
    result.instance.notes.emplace_back(report::sweep_record_warning);
  }
}

}  // namespace slotsim::study
