#include "report/files/sweep_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

namespace slotsim::report {
namespace {

using Estimates = results::ByMeasure<results::Estimate>;

std::span<const results::Measure> first_of(const results::MeasureList& measures) {
  return std::span(measures).first(results::first_measures);
}

std::span<const results::Measure> later_of(const results::MeasureList& measures) {
  return std::span(measures).subspan(results::first_measures);
}

template <typename Row, typename Text>
void add_text(std::vector<SweepColumn<Row>>& columns, const std::string& name, Text text) {
  columns.push_back({name, [text](CsvWriter& csv, const Row& row) { csv.text(text(row)); }});
}

template <typename Row>
void add_label(std::vector<SweepColumn<Row>>& columns) {
  add_text(columns, "policy", [](const Row& row) { return row.policy.label; });
}

template <typename Row>
void add_account_columns(std::vector<SweepColumn<Row>>& columns) {
  add_text(columns, "guarantee_note", [](const Row& row) { return row.policy.guarantee_note; });
  add_text(columns, "knows", [](const Row& row) { return fmt::to_string(fmt::join(row.policy.knows, "|")); });
  add_text(columns, "guarantee_source", [](const Row& row) { return row.policy.guarantee_source; });
}

template <typename Row>
void add_estimate(std::vector<SweepColumn<Row>>& columns, const std::string& name, const std::string& suffix,
                  const Estimates& (*estimates)(const Row&)) {
  const auto write_mean = [=](CsvWriter& csv, const Row& row) {
    const std::optional<results::Estimate> estimate = figure_in(estimates(row), name);
    csv.number(estimate ? std::optional(estimate->mean) : std::nullopt);
  };
  const auto write_interval = [=](CsvWriter& csv, const Row& row) {
    csv.number(figure_in(estimates(row), name).value_or(results::Estimate{}).ci95);
  };
  columns.push_back({name + suffix + "_mean", write_mean});
  columns.push_back({name + suffix + "_ci95", write_interval});
}

}  // namespace

std::vector<SweepColumn<RunRow>> runs_columns(const results::MeasureList& measures) {
  std::vector<SweepColumn<RunRow>> columns{
      {"seed", [](CsvWriter& csv, const RunRow& row) { csv.integer(static_cast<std::int64_t>(row.seed)); }}};
  const auto add_figures = [&](std::span<const results::Measure> some) {
    for (const results::Measure& measure : some) {
      const auto write = [name = measure.name](CsvWriter& csv, const RunRow& row) {
        csv.number(results::figure_in(row.policy.measures, name));
      };
      columns.push_back({measure.name, write});
    }
  };
  add_label(columns);
  add_figures(first_of(measures));
  add_account_columns(columns);
  add_figures(later_of(measures));
  return columns;
}

std::vector<SweepColumn<SummaryRow>> summary_columns(const results::MeasureList& measures) {
  using Row = const SummaryRow&;
  std::vector<SweepColumn<SummaryRow>> columns;
  const auto add_mean = [&](const results::Measure& measure) {
    add_estimate<SummaryRow>(columns, measure.name, "",
                             [](Row row) -> const Estimates& { return row.policy.measures; });
  };
  const auto add_difference = [&](const results::Measure& measure) {
    if (measure.better != 0) {
      add_estimate<SummaryRow>(columns, measure.name, "_diff",
                               [](Row row) -> const Estimates& { return row.policy.differences; });
    }
  };
  add_label(columns);
  add_text(columns, "seeds", [](Row row) { return std::to_string(row.policy.seeds); });
  std::ranges::for_each(first_of(measures), add_mean);
  std::ranges::for_each(first_of(measures), add_difference);
  add_text(columns, "baseline", [](Row row) { return row.setting.baseline; });
  add_text(columns, "ranked_by", [](Row row) { return row.setting.measure.name; });
  add_text(columns, "rank", [](Row row) { return row.policy.rank ? std::to_string(*row.policy.rank) : ""; });
  add_text(columns, "verdict", baseline_verdict);
  add_account_columns(columns);
  for (const results::Measure& measure : later_of(measures)) {
    add_mean(measure);
    add_difference(measure);
  }
  return columns;
}

std::vector<SweepColumn<ClassRow>> class_columns(const results::MeasureList& measures) {
  std::vector<SweepColumn<ClassRow>> columns;
  add_label(columns);
  add_text(columns, "class", [](const ClassRow& row) { return row.job_class.name; });
  for (const results::Measure& measure : measures) {
    if (measure.of_jobs != nullptr) {
      add_estimate<ClassRow>(columns, measure.name, "",
                             [](const ClassRow& row) -> const Estimates& { return row.job_class.measures; });
    }
  }
  return columns;
}

std::string baseline_verdict(const SummaryRow& row) {
  if (row.policy.label == row.setting.baseline) {
    return "baseline";
  }
  const std::optional<results::Estimate> difference = figure_in(row.policy.differences, row.setting.measure.name);
  return difference ? verdict(*difference, row.setting.measure.better) : "";
}

}  // namespace slotsim::report
