#include "report/text/waiting_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "model/number_text.hpp"
#include "report/text/text.hpp"
#include "results/recorded/comparison.hpp"

namespace slotsim::report {
namespace {

std::string mismatch_clause(const results::VersusRecorded& versus) {
  switch (mismatch_of(versus)) {
    case results::Mismatch::jobs_left_out:
      return fmt::format("never starts {} of the {} that the log started", with_commas(versus.only_recorded),
                         count_of(versus.jobs + versus.only_recorded, "job"));
    case results::Mismatch::mean_wait:
      return fmt::format("gives a mean wait of {}, {}", time_span(versus.simulated_mean),
                         versus.mean_wait_ratio
                             ? fmt::format("{} times the recorded {}", factor_text(*versus.mean_wait_ratio),
                                           time_span(versus.recorded_mean))
                             : "where the log has no waiting");
    default:
      return fmt::format("has about the recorded mean wait, but makes other jobs wait (rank correlation {:.2f})",
                         *versus.rank_correlation);
  }
}

std::string idle_sentence(const results::Recorded& recorded) {
  if (!recorded.idle_wait_share || recorded.waits.mean == 0) {
    return "";
  }
  return fmt::format(" During {} of the recorded waiting the job would have fitted on these hosts.",
                     percent(*recorded.idle_wait_share));
}

std::string closeness_sentence(const results::PolicyResult& policy, bool is_alone) {
  const results::VersusRecorded& versus = *policy.versus_recorded;
  if (versus.jobs == 0) {
    return "";
  }
  std::string text = fmt::format(
      " Under {}{} half the jobs start within {} of their recorded start{}.", policy.label,
      is_alone ? "" : ", which comes closest,", time_span(*versus.median_start_error),
      versus.rank_correlation ? fmt::format(", and the waits' rank correlation is {:.2f}", *versus.rank_correlation)
                              : "");
  for (const auto& [jobs, side] :
       {std::pair(versus.only_recorded, "log"), std::pair(versus.only_simulated, "replay")}) {
    text += jobs > 0 ? fmt::format(" That leaves out {} that only the {} started.", count_of(jobs, "job"), side) : "";
  }
  return text;
}

}  // namespace

std::string record_warning(const results::RunResult& result) {
  const results::PolicyResult* closest = closest_to_record(result);
  if (closest == nullptr || mismatch_of(*closest->versus_recorded) == results::Mismatch::none) {
    return "";
  }
  const bool is_part = std::ranges::any_of(result.instance.skipped, &SkippedRows::by_request);
  return fmt::format(
      "the replay is far from the log's record: {}{} {}. If these hosts and rules are meant to be the site's own, the "
      "simulated waits should not be taken at face value.{}{}",
      closest->label, result.policies.size() > 1 ? ", which comes closest," : "",
      mismatch_clause(*closest->versus_recorded), idle_sentence(*closest->recorded),
      is_part ? " The rows that the scenario leaves out of the log may have taken room too." : "");
}

std::string record_text(const results::RunResult& result) {
  const results::Recorded* recorded = result.policies.front().recorded.get();
  if (recorded == nullptr) {
    return "";
  }
  std::string text = fmt::format("Recorded in the log: a mean wait of {} over {}.{}", time_span(recorded->waits.mean),
                                 count_of(recorded->waits.jobs, "job"), idle_sentence(*recorded));
  const results::PolicyResult* closest = closest_to_record(result);
  if (closest == nullptr) {
    return paragraph(fmt::format("{} The policies are not compared with it: {}.", text, recorded->note));
  }
  text = paragraph(text + closeness_sentence(*closest, result.policies.size() == 1));
  return mismatch_of(*closest->versus_recorded) == results::Mismatch::none
             ? text
             : text + "The replay is far from the record, so its waits should not be taken at face value.\n";
}

std::string time_range(double least, double most) {
  const std::string from = time_span(least);
  std::string to = time_span(most);
  if (from == to) {
    return to;
  }
  const std::size_t space = from.find(' ');
  return (to.ends_with(from.substr(space)) ? from.substr(0, space) : from) + "-" + to;
}

std::string wait_split_sentence(const std::string& label, double mean_wait, double lower, double upper) {
  if (mean_wait == 0) {
    return fmt::format("Under {} no job waits.", label);
  }
  const auto part = [&](double seconds) {
    return fmt::format("{} ({})", time_span(seconds), percent(seconds / mean_wait));
  };
  const std::string whole = fmt::format("Of the mean wait of {} under {}, ", time_span(mean_wait), label);
  if (lower >= mean_wait) {
    return whole + "all is for lack of capacity: no scheduler could do better.";
  }
  if (lower == 0 && upper >= mean_wait) {
    return whole + "none is proven to be for lack of capacity, though no better schedule was found.";
  }
  const char* bound = lower < upper ? "at least " : "";
  const std::string capacity = lower == 0 && upper > 0 ? "none is proven to be" : bound + part(lower) + " is";
  const std::string scheduler = upper >= mean_wait
                                    ? "none is known to be the scheduler's, as no better schedule was found"
                                    : bound + part(mean_wait - upper) +
                                          " is the scheduler's, as one that knew every job in advance would avoid it";
  const std::string unknown = lower < upper ? fmt::format("; the other {} could be either", part(upper - lower)) : "";
  return fmt::format("{}{} for lack of capacity, and {}{}.", whole, capacity, scheduler, unknown);
}

std::string least_wait_text(const results::RunResult& result) {
  const results::PolicyResult* best = nullptr;
  for (const results::PolicyResult& policy : result.policies) {
    if (policy.least_mean_wait && (best == nullptr || policy.usage.total.mean_wait < best->usage.total.mean_wait)) {
      best = &policy;
    }
  }
  if (best == nullptr) {
    return "";
  }
  const results::LeastMeanWait& least = *best->least_mean_wait;
  const double mean_wait = best->usage.total.mean_wait;
  std::string text = paragraph(wait_split_sentence(best->label, mean_wait, least.lower, least.upper));
  if (least.upper < mean_wait) {
    const auto longest = [](const results::Usage& usage) { return time_span(usage.total.figures.at("max_wait")); };
    text +=
        paragraph(fmt::format("The best offline schedule found has a mean wait of {}. It need not be fair: its longest "
                              "wait is {}, against {} under {}.",
                              time_span(least.upper), longest(least.usage), longest(best->usage), best->label));
  }
  return text;
}

}  // namespace slotsim::report
