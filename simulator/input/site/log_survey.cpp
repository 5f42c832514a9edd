#include "input/site/log_survey.hpp"

#include <algorithm>

#include "input/hosts/slurm_cluster.hpp"
#include "input/slurm/sacct_table.hpp"
#include "input/text/dates.hpp"
#include "input/text/quantities.hpp"
#include "input/text/words.hpp"
#include "model/limits.hpp"

namespace slotsim::input {
namespace {

std::optional<double> moment_of(std::string_view cell) {
  const std::optional<double> seconds = parse_number(cell);
  return seconds ? seconds : parse_date(cell).day_first;
}

class SacctSurveyor {
 public:
  explicit SacctSurveyor(const Header& header) : survey_{header} {}

  void add(const Row& row) {
    const auto cell = [&](const Column& column) { return column ? trimmed(row.cells[*column]) : ""; };
    const auto count = [&](JobTallies& tallies, std::string_view value) {
      if (!value.empty()) {
        tallies[std::string(value)].add(row.line);
      }
    };
    const auto count_if = [&](JobTally& tally, bool holds) {
      if (holds) {
        tally.add(row.line);
      }
    };
    ++survey_.jobs;
    count(survey_.clusters, cell(cluster_));
    count(survey_.node_lists, cell(node_list_));
    count(survey_.qos, cell(qos_));
    count(survey_.states, cell(state_).substr(0, cell(state_).find(' ')));
    for (const std::string_view item : slurm_items(cell(requested_).empty() ? cell(allocated_) : cell(requested_))) {
      count(survey_.resources, item.substr(0, item.find('=')));
    }
    count_if(survey_.held, was_held(cell(submit_), cell(eligible_)));
    count_if(survey_.in_reservation, !cell(reservation_).empty());
    count_if(survey_.constrained, !cell(constraints_).empty());
    count_if(survey_.heterogeneous, cell(id_).find('+') != std::string_view::npos && !is_cut_short(cell(id_)));
  }

  [[nodiscard]] SacctSurvey finish() && { return std::move(survey_); }

 private:
  // Slurm takes a moment to make the tasks of an array eligible.
  static bool was_held(std::string_view submit, std::string_view eligible) {
    constexpr double moment = 5;
    if (submit == eligible) {
      return false;
    }
    const std::optional<double> submitted = moment_of(submit);
    return submitted && moment_of(eligible).value_or(0) > *submitted + moment;
  }

  SacctSurvey survey_;
  Column id_ = survey_.header.find_first("JobID");
  Column cluster_ = survey_.header.find_first("Cluster");
  Column node_list_ = survey_.header.find_first("NodeList");
  Column qos_ = survey_.header.find_first("QOS");
  Column state_ = survey_.header.find_first("State");
  Column requested_ = survey_.header.find_first("ReqTRES");
  Column allocated_ = survey_.header.find_first("AllocTRES");
  Column submit_ = survey_.header.find_first("Submit");
  Column eligible_ = survey_.header.find_first("Eligible");
  Column reservation_ = survey_.header.find_first("Reservation");
  Column constraints_ = survey_.header.find_first("Constraints");
};

// The number that follows `key` and a colon.
std::optional<std::int64_t> size_after(std::string_view text, std::string_view key) {
  const std::size_t at = text.find(key);
  const std::size_t begin = at == std::string_view::npos ? at : text.find_first_not_of("\": \t\r\n", at + key.size());
  if (begin == std::string_view::npos) {
    return std::nullopt;
  }
  const auto size = parse_digits(text.substr(begin, text.find_first_not_of("0123456789", begin) - begin));
  return size > 0 && size <= limits::slots_per_host ? size : std::nullopt;
}

std::optional<StatedSize> swf_size(TextReader& reader) {
  const std::vector<std::string> lines = reader.preview();
  for (const std::string key : {"MaxProcs", "MaxNodes"}) {
    for (const std::string& line : lines) {
      if (const std::optional<std::int64_t> size = size_after(line, key + ":")) {
        return StatedSize{key, *size};
      }
    }
  }
  return std::nullopt;
}

// The key may come after the jobs, and a block may end inside it or its number.
std::optional<StatedSize> batsim_size(TextReader& reader) {
  constexpr std::size_t overlap = 256;
  constexpr std::string_view key = "\"nb_res\"";
  std::string text;
  for (std::string_view block; reader.next_block(block);) {
    const bool has_key = text.find(key) != std::string::npos;
    text.erase(0, has_key ? 0 : text.size() - std::min(text.size(), overlap)).append(block);
    if (has_key) {
      break;
    }
  }
  const std::optional<std::int64_t> size = size_after(text, key);
  return size ? std::optional(StatedSize{"nb_res", *size}) : std::nullopt;
}

}  // namespace

SacctSurvey survey_sacct(const std::string& file, const std::vector<std::string>& fields) {
  TextReader reader(file);
  const TraceOptions options{.file = file, .fields = fields};
  SacctTable table(reader, options);
  SacctSurveyor surveyor(table.header());
  for (Row row;;) {
    try {
      row.no_job.clear();
      if (!table.next(row)) {
        return std::move(surveyor).finish();
      }
      if (row.no_job.empty()) {
        surveyor.add(row);
      }
    } catch (const BadRow&) {
      continue;
    }
  }
}

std::optional<StatedSize> stated_size(const std::string& file, const std::string& format) {
  TextReader reader(file);
  if (format == "swf") {
    return swf_size(reader);
  }
  return format == "batsim" ? batsim_size(reader) : std::nullopt;
}

}  // namespace slotsim::input
