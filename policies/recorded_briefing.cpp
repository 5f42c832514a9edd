#include "policies/recorded_briefing.hpp"

#include <algorithm>

#include "model/random.hpp"
#include "policies/options.hpp"

namespace slotsim::policies {
namespace {

void add_once(std::vector<std::string>& words, std::string_view word) {
  if (std::ranges::find(words, word) == words.end()) {
    words.emplace_back(word);
  }
}

}  // namespace

HostState RecordedBriefing::host(HostId host) const {
  const Host& described = inputs_.instance.hosts.at(host);
  return {.weight = described.weight, .speed = described.speed, .slots = described.slots};
}

std::string RecordedBriefing::host_name(HostId host) const { return inputs_.instance.hosts.at(host).name; }

std::optional<std::string> RecordedBriefing::host_label(HostId host, std::string_view key) const {
  for (const auto& [name, value] : inputs_.instance.hosts.at(host).labels) {
    if (name == key) {
      return value;
    }
  }
  return {};
}

std::uint64_t RecordedBriefing::seed() const { return stream_seed(inputs_.seed, "policy " + title_of(spec_)); }

std::string RecordedBriefing::text_option(std::string_view name, std::string_view fallback) {
  const OptionText* option = ask(name);
  std::string text(option == nullptr ? fallback : option->text);
  resolve(name, text);
  return text;
}

double RecordedBriefing::number_option(std::string_view name, double fallback) {
  const OptionText* option = ask(name);
  const double number = option == nullptr ? fallback : finite_number(*option);
  resolve(name, number);
  return number;
}

std::string RecordedBriefing::path_option(std::string_view name) {
  const OptionText* option = ask(name);
  if (option == nullptr) {
    return "";
  }
  resolve(name, file_name(*option));
  return option->text;
}

std::string RecordedBriefing::peek(std::string_view name) const {
  const OptionText* option = find_option(spec_, name);
  return option == nullptr ? "" : option->text;
}

void RecordedBriefing::set_aside(std::string_view name, std::string_view fallback, const std::string& situation) {
  if (const OptionText* option = ask(name); option != nullptr && option->text != fallback) {
    note("option '" + option->name + "' has no effect " + situation);
  }
}

std::int64_t RecordedBriefing::k() { return degree_bound("k", std::max<std::int64_t>(inputs_.demand_stats.k, 1)); }

std::int64_t RecordedBriefing::d() {
  const DemandStats& demand_stats = inputs_.demand_stats;
  return degree_bound("d", demand_stats.is_promised ? demand_stats.d : std::max<std::int64_t>(demand_stats.d, 2));
}

std::int64_t RecordedBriefing::degree_bound(std::string_view name, std::int64_t automatic) {
  const OptionText* option = ask(name);
  const std::int64_t bound = option == nullptr ? automatic : count_or_auto(*option).value_or(automatic);
  resolve(name, bound);
  reveal(name);
  return bound;
}

std::span<const std::int64_t> RecordedBriefing::demand() {
  reveal("demand");
  return inputs_.demand_stats.demand;
}

const JobMix& RecordedBriefing::job_mix() {
  if (!job_mix_) {
    path_option("history");
    job_mix_ = inputs_.job_mix(spec_);
    reveal("job_mix");
    reveal("job_count");
  }
  return *job_mix_;
}

bool RecordedBriefing::learns_mix() {
  if (peek("mix").empty() && (inputs_.source_has_mix || !peek("history").empty())) {
    return false;
  }
  return text_option("mix", "learned") == "learned";
}

DemandMix RecordedBriefing::demand_mix() {
  path_option("history");
  reveal("job_mix");
  return inputs_.demand_mix(spec_);
}

void RecordedBriefing::refuse_unasked_options() const {
  for (const OptionText& option : spec_.options) {
    if (std::ranges::find(asked_, option.name) == asked_.end()) {
      refuse_option(spec_, option, asked_);
    }
  }
}

const OptionText* RecordedBriefing::ask(std::string_view name) {
  add_once(asked_, name);
  return find_option(spec_, name);
}

void RecordedBriefing::resolve(std::string_view name, Setting value) {
  if (std::ranges::none_of(record_.options, [&](const auto& option) { return option.first == name; })) {
    record_.options.emplace_back(name, std::move(value));
  }
}

void RecordedBriefing::reveal(std::string_view fact) { add_once(record_.knows, fact); }

}  // namespace slotsim::policies
