#include "input/slurm/sacct_times.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "input/text/dates.hpp"
#include "input/text/quantities.hpp"
#include "input/text/words.hpp"

namespace slotsim::input {
namespace {

// Slurm stores an unknown time as 0, 2^32 - 2 or 2^32 - 1, and a date shows it in local time.
bool is_false_date(std::string_view cell) {
  if (cell.empty() || (cell.size() > 4 && cell.starts_with("20") && cell[4] == '-')) {
    return false;
  }
  if (const std::optional<double> seconds = parse_number(cell)) {
    return *seconds == 0 || *seconds == 0x1p32 - 2 || *seconds == 0x1p32 - 1;
  }
  const DateReadings readings = parse_date(cell);
  const std::optional<double> date = readings.day_first ? readings.day_first : readings.month_first;
  return date ? is_start_of_1970(*date) || is_placeholder_date(*date) : is_impossible_zero_date(cell);
}

// 10-00:00:00 for 10-00:00:+, and the empty text if more than the seconds is lost.
std::string clock_without_seconds(std::string_view cut) {
  const std::size_t colon = cut.find(':');
  const std::string clock = std::string(cut.substr(0, colon + 3)) + ":00";
  return colon != std::string_view::npos && parse_seconds(clock) ? clock : "";
}

bool is_state_among(std::string_view state, std::initializer_list<std::string_view> beginnings) {
  return std::ranges::any_of(beginnings, [&](std::string_view beginning) { return state.starts_with(beginning); });
}

bool has_value(const Row& row, Column column) { return column && !is_absent(row.cells[*column]); }

}  // namespace

SacctTimes::SacctTimes(const SacctSource& source, const TraceOptions& options, SacctNotes& notes)
    : source_(source),
      options_(options),
      notes_(notes),
      parser_(source, options.text, options.date_order),
      dates_(source.all_of({"Submit", "Eligible", "Start", "End"})),
      durations_(source.all_of({"ElapsedRaw", "Elapsed"})),
      allocated_nodes_(source.first_of({"AllocNodes"})),
      cpus_(source.first_of({"AllocCPUS", "NCPUS"})),
      id_(source.first_of({"JobID"})),
      state_(source.first_of({"State"})),
      submit_(source.first_of({"Submit"})),
      eligible_(source.first_of({"Eligible"})),
      start_(source.first_of({"Start"})),
      end_(source.first_of({"End"})),
      suspended_(source.first_of({"Suspended"})),
      limit_(source.first_of({"Timelimit"})),
      limit_minutes_(source.first_of({"TimelimitRaw"})),
      node_list_(source.first_of({"NodeList"})),
      allocation_(source.first_of({"AllocTRES"})) {}

void SacctTimes::describe(std::vector<std::string>& names, Dialect& dialect, TextReader& reader) {
  const auto use = [&](const char* role, const Column& column) {
    if (column) {
      dialect.columns[role] = names[*column];
    }
    return column || options_.columns.contains(role);
  };
  Column duration;
  if (!durations_.empty()) {
    duration = durations_.front();
  }
  adds_duration_ = (!duration && start_ && end_ && suspended_) || options_.reads_cancelled;
  if (adds_duration_) {
    duration = names.size();
    names.emplace_back(options_.reads_cancelled ? "(pending)" : "Elapsed");
  }
  const Column arrival = source_.first_of({"Eligible", "Submit", "Start"});
  const bool has_arrival = use("arrival", arrival);
  const bool has_duration = use("duration", duration) || use("end", start_ ? end_ : Column());
  use("start", start_);
  use("suspended", suspended_);
  use("requested_time", limit_ ? limit_ : limit_minutes_);
  const Place& place = source_.header().place();
  if (options_.needs_durations ? !has_arrival || !has_duration : !has_arrival && !has_duration) {
    throw InputError(place, fmt::format("this sacct dump has no {}; {}",
                                        has_arrival    ? "run times (Elapsed, or Start and End)"
                                        : has_duration ? "arrival times (Submit)"
                                                       : "times (Submit and Elapsed)",
                                        sacct_advice));
  }
  if (!options_.columns.contains("arrival")) {
    chooses_arrival_ = submit_ && eligible_;
    if (arrival && arrival == start_) {
      reader.warn(place.line,
                  "the dump has no Submit, so jobs arrive at their Start time, which hides the waiting before it");
    }
  }
}

void SacctTimes::clear_false_dates(Row& row) const {
  for (const std::size_t column : dates_) {
    if (source_.has_calendar_times() && is_false_date(row.cells[column])) {
      row.cells[column] = {};
    }
  }
}

bool SacctTimes::took_no_time(const Row& row) const {
  const bool has_elapsed = !durations_.empty() && !row.cells[durations_.front()].empty();
  if (!has_elapsed && start_ && end_) {
    return row.cells[*start_] == row.cells[*end_];
  }
  return !durations_.empty() && row.cells[durations_.front()].find_first_not_of("0:") == std::string_view::npos;
}

// When Slurm gives up on a waiting job, in whatever state, it sets both Start and End to that moment.
bool SacctTimes::was_given_no_nodes(const Row& row, std::string_view state) const {
  if (node_list_ && row.cells[*node_list_].starts_with("None a")) {
    return true;
  }
  if (!took_no_time(row) || has_value(row, allocation_) ||
      (has_value(row, node_list_) && !is_state_among(row.cells[*node_list_], {"(", "None"}))) {
    return false;
  }
  if (allocation_ || node_list_) {
    return true;
  }
  if (allocated_nodes_) {
    return row.cells[*allocated_nodes_] == "0";
  }
  return is_state_among(state, {"CANC", "DEAD"}) || (cpus_ && row.cells[*cpus_] == "0");
}

bool SacctTimes::never_started(const Row& row, std::string_view state) const {
  // An array's tasks share a record, as in 11_[4-9], until they start. A revoked job ran on another cluster.
  const bool is_task_range = id_ && row.cells[*id_].find("_[") != std::string_view::npos;
  if (is_state_among(state, {"PEND", "REVO"}) || is_task_range) {
    return true;
  }
  // A replay as submitted must not rest on Start or NodeList, where other fields tell.
  if (options_.as_submitted.value_or(false) && !durations_.empty() && has_value(row, durations_.front())) {
    if (!took_no_time(row) || has_value(row, allocation_)) {
      return false;
    }
    if (allocation_) {
      return true;
    }
  }
  return (start_ && !has_value(row, start_)) || was_given_no_nodes(row, state);
}

std::string_view SacctTimes::why_no_job(const Row& row) const {
  const std::string_view state = state_ ? row.cells[*state_] : "";
  if (never_started(row, state)) {
    return "never started";
  }
  const bool may_be_running =
      state.empty() || is_state_among(state, {"COMPLETI", "CONF", "REQU", "RESI", "SIGN", "STAG", "STOP"});
  return is_state_among(state, {"RUNN", "SUSP"}) || (may_be_running && end_ && !has_value(row, end_)) ? "still running"
                                                                                                      : "";
}

std::optional<double> SacctTimes::seconds_between(const Row& row, std::size_t earlier, std::size_t later) {
  const std::optional<Instant> first = parser_.instant(row, earlier);
  const std::optional<Instant> second = parser_.instant(row, later);
  return first && second ? std::optional(second->seconds - first->seconds) : std::nullopt;
}

bool SacctTimes::is_before(const Row& row, Column earlier, Column later) {
  if (!earlier || !later || row.cells[*earlier] == row.cells[*later]) {
    return false;
  }
  try {
    return seconds_between(row, *earlier, *later) > 0;
  } catch (const BadRow&) {
    return false;  // it is reported if the job needs that cell
  }
}

// Slurm cannot start a job before it is eligible. An Eligible outside the job's wait was overwritten later.
void SacctTimes::choose_arrival(Row& row) {
  const Column start = options_.as_submitted.value_or(false) ? Column() : start_;
  if (has_value(row, submit_) && row.cells[*eligible_] != row.cells[*submit_] &&
      (!has_value(row, eligible_) || is_before(row, eligible_, submit_) || is_before(row, start, eligible_))) {
    row.cells[*eligible_] = row.cells[*submit_];
  }
}

// As Slurm works out Elapsed.
std::optional<double> SacctTimes::run_time_from_dates(Row& row) {
  const std::optional<double> span = start_ && end_ ? seconds_between(row, *start_, *end_) : std::nullopt;
  if (span && *span < 0) {
    row.no_job = "ends before it begins";
    return std::nullopt;
  }
  if (!span || !has_value(row, suspended_)) {
    return span;
  }
  return std::max(0.0, *span - parser_.seconds(row, *suspended_));
}

void SacctTimes::mend_duration(Row& row, std::size_t column) {
  const auto is_whole = [&](std::size_t other) {
    const std::string_view cell = row.cells[other];
    return !is_absent(cell) && !is_cut_short(cell) && cell != "INVALID";
  };
  if (is_whole(column)) {
    return;
  }
  std::string_view& cell = row.cells[column];
  if (!durations_.empty() && is_whole(durations_.back())) {
    cell = row.cells[durations_.back()];
  } else if (const std::optional<double> seconds = run_time_from_dates(row)) {
    cell = duration_text_ = fmt::format("{:.0f}", *seconds);
  } else if (is_cut_short(cell) && !clock_without_seconds(cell).empty()) {
    cell = duration_text_ = clock_without_seconds(cell);
    notes_.add("sacct has cut the seconds off Elapsed, and they are taken as 0", row.line);
  }
}

void SacctTimes::mend_limits(Row& row) {
  constexpr std::string_view lost = "sacct has cut the time limit short, so the job has no estimate";
  bool is_lost = false;
  if (limit_minutes_) {
    std::string_view& cell = row.cells[*limit_minutes_];
    if (is_cut_short(cell)) {
      is_lost = !limit_ && is_digit(cell.front());
      cell = {};
    } else if (parse_digits(cell)) {
      cell = minutes_text_.assign(cell).append("m");
    }
  }
  if (limit_ && is_cut_short(row.cells[*limit_])) {
    std::string_view& cell = row.cells[*limit_];
    const bool is_number = is_digit(cell.front());
    limit_text_ = has_value(row, limit_minutes_) ? row.cells[*limit_minutes_] : std::string_view();
    cell = limit_text_ = limit_text_.empty() ? clock_without_seconds(cell) : limit_text_;  // limits are whole minutes
    is_lost = is_number && cell.empty();
  }
  if (is_lost) {
    notes_.add(lost, row.line);
  }
}

std::string_view SacctTimes::complete_if_cancelled(Row& row) {
  row.cells.emplace_back();
  const std::string_view state = state_ ? row.cells[*state_] : "";
  const Column arrival = eligible_ ? eligible_ : submit_;
  if (!is_state_among(state, {"CANC", "DEAD"}) || !never_started(row, state) || !has_value(row, arrival) ||
      !has_value(row, end_)) {
    return "not cancelled while pending";
  }
  if (chooses_arrival_) {
    choose_arrival(row);
  }
  const std::optional<double> seconds = seconds_between(row, *arrival, *end_);
  row.cells.back() = duration_text_ = fmt::format("{:.0f}", seconds.value_or(0));
  if (start_) {
    row.cells[*start_] = {};
  }
  mend_limits(row);
  return seconds > 0 ? "" : "never eligible";
}

void SacctTimes::complete(Row& row) {
  if (adds_duration_) {
    row.cells.emplace_back();
  }
  if (!row.no_job.empty()) {
    return;
  }
  if (chooses_arrival_) {
    choose_arrival(row);
  }
  if (suspended_ && is_cut_short(row.cells[*suspended_])) {
    suspended_text_ = clock_without_seconds(row.cells[*suspended_]);
    row.cells[*suspended_] = suspended_text_.empty() ? row.cells[*suspended_] : suspended_text_;
  }
  if (!allocation_ && !node_list_ && !allocated_nodes_ && !(state_ && row.cells[*state_].starts_with("COMP")) &&
      took_no_time(row)) {
    notes_.add(
        "the job took no time and may never have started, yet it waits for its slots like any other; add "
        "AllocTRES or NodeList to the dump to tell",
        row.line);
  }
  if ((adds_duration_ || !durations_.empty()) && !options_.columns.contains("end")) {
    mend_duration(row, adds_duration_ ? row.cells.size() - 1 : durations_.front());
  }
  mend_limits(row);
}

}  // namespace slotsim::input
