#include "study/run/record.hpp"

#include "report/text/waiting_text.hpp"
#include "results/recorded/comparison.hpp"

namespace slotsim::study {
namespace {

// Null unless the jobs are those of a log with starts, in its order.
const input::TraceOptions* log_with_starts(const scenario::Scenario& scenario, const setup::Problem& problem) {
  const bool has_starts = !problem.instance.details.recorded_waits.empty() && problem.trace_rows.empty();
  return has_starts ? std::get_if<input::TraceOptions>(&scenario.jobs) : nullptr;
}

}  // namespace

std::string why_not_compared(const scenario::Scenario& scenario, const setup::Problem& problem) {
  const input::TraceOptions* log = log_with_starts(scenario, problem);
  if (log == nullptr) {
    return problem.trace_rows.empty() ? "the jobs have no recorded starts" : "'shuffle' or 'fill_to' changes the jobs";
  }
  if (log->rate_factor != 1) {
    return "'rate_factor' changes the load";
  }
  return scenario.rules.queue ? "" : "without a queue no job waits";
}

std::shared_ptr<const results::Recorded> record_of(const scenario::Scenario& scenario, const setup::Problem& problem,
                                                   results::Detail detail) {
  const input::TraceOptions* log = log_with_starts(scenario, problem);
  std::optional<results::Recorded> recorded =
      log != nullptr ? recorded_in(problem.instance, log->rate_factor, detail) : std::nullopt;
  if (!recorded) {
    return nullptr;
  }
  recorded->note = why_not_compared(scenario, problem);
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
