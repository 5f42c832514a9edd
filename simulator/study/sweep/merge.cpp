#include "study/sweep/merge.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "report/files/sweep_files.hpp"
#include "report/text/text.hpp"
#include "study/sweep/run_index.hpp"
#include "study/sweep/run_store.hpp"
#include "study/sweep/setting_tally.hpp"

namespace slotsim::study {
namespace {

constexpr std::size_t most_listed = 20;

// Into how many shards the sweep was last cut.
std::int64_t latest_shard_count(const std::filesystem::path& results) {
  std::int64_t count = 1;
  auto latest = std::filesystem::file_time_type::min();
  for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(results / store_name)) {
    if (const std::optional<Shard> shard = shard_of_file(entry.path()); shard && entry.last_write_time() >= latest) {
      latest = entry.last_write_time();
      count = shard->count;
    }
  }
  return count;
}

void check_complete(const std::filesystem::path& results, const results::SweepOutline& outline, const RunIndex& index) {
  const std::int64_t shard_count = latest_shard_count(results);
  std::size_t missing = 0;
  std::string names;
  std::set<std::int64_t> shards;
  for (std::int64_t setting = 0; setting < outline.settings(); ++setting) {
    for (std::int64_t seed = 0; seed < outline.seeds; ++seed) {
      if (index.state(setting, seed) == RunIndex::State::missing) {
        names += missing++ < most_listed ? "\n  " + outline.run_name(setting, outline.first_seed + seed) : "";
        shards.insert(Shard::owner(setting, seed, outline.settings(), shard_count));
      }
    }
  }
  if (missing == 0) {
    return;
  }
  if (missing > most_listed) {
    names += fmt::format("\n  and {} more", with_commas(static_cast<std::int64_t>(missing - most_listed)));
  }
  const std::string advice = shard_count == 1 ? "Run the sweep again; it goes on where it stopped."
                                              : fmt::format("Run --shard I/{} for I = {}, then merge again.",
                                                            shard_count, fmt::join(shards, " "));
  throw RunError(fmt::format("{}: {} of {} {} missing:{}\n{}", results.string(),
                             with_commas(static_cast<std::int64_t>(missing)), count_of(outline.runs(), "run"),
                             missing == 1 ? "is" : "are", names, advice));
}

void note_run(const results::RunRecord& run, std::int64_t setting, std::uint64_t seed, results::SweepDigest& digest) {
  constexpr std::size_t most_notes = 5;
  if (!run.error.empty()) {
    digest.add_failure({setting, seed, run.error});
  }
  for (const std::string& note : run.notes) {
    if (digest.notes.size() < most_notes && std::ranges::find(digest.notes, note) == digest.notes.end()) {
      digest.notes.push_back(note);
    }
  }
}

}  // namespace

MergedSweep merge_sweep(support::ResultFolder& folder, const StudyOptions& options) {
  constexpr std::size_t most_rows_shown = 60;
  MergedSweep merged{.outline = stored_outline(folder.path())};
  const results::SweepOutline& outline = merged.outline;
  results::SweepDigest& digest = merged.digest;
  RunIndex index(folder.path(), outline);
  check_complete(folder.path(), outline, index);

  const results::MeasureList measures = results::measures_for(outline.resources);
  report::SweepFiles files(folder, outline);
  bool lacks_measure = false;
  std::size_t rows = 0;
  for (std::int64_t setting = 0; setting < outline.settings(); ++setting) {
    const std::vector<std::string> values = outline.values_of(setting);
    SettingTally tally(outline, measures, setting);
    for (std::int64_t seed = 0; seed < outline.seeds; ++seed) {
      options.progress("writing",
                       static_cast<double>(setting * outline.seeds + seed) / static_cast<double>(outline.runs()), "");
      const results::RunRecord run = index.read(setting, seed);
      files.add_run(values, outline.first_seed + seed, run);
      tally.add(run);
      note_run(run, setting, outline.first_seed + seed, digest);
    }
    results::SettingSummary summary = std::move(tally).finish();
    files.add_setting(summary);
    lacks_measure = lacks_measure || std::ranges::any_of(summary.policies, [](const results::PolicySummary& policy) {
                      return policy.seeds > 0 && !policy.rank;
                    });
    if (rows < most_rows_shown) {
      rows += std::max<std::size_t>(summary.policies.size(), 1);
      digest.first_settings.push_back(std::move(summary));
    }
  }
  if (lacks_measure) {
    digest.notes.push_back(fmt::format(
        "Some runs have no figure to rank by. If an earlier slotsim stored them, delete {} to make them anew.",
        store_name));
  }
  if (index.versions() != std::set{report::version()}) {
    digest.notes.push_back(fmt::format("These runs were made by slotsim {}. Delete {} to make them all anew with {}.",
                                       fmt::join(index.versions(), " and "), store_name, report::version()));
  }
  files.close(digest);
  folder.write("scenario.yaml", stored_scenario(folder.path()));
  return merged;
}

}  // namespace slotsim::study
