#include "study/sweep/sweep.hpp"

#include <fmt/core.h>

#include "report/text.hpp"
#include "study/sweep/grid_check.hpp"
#include "study/sweep/run_index.hpp"
#include "study/sweep/run_record.hpp"
#include "study/sweep/stored_form.hpp"
#include "study/worker_pool.hpp"

namespace slotsim::study {

Sweep::Sweep(const scenario::Source& source, const scenario::Scenario& scenario, StudyOptions options)
    : options_(std::move(options)),
      grid_(source, scenario),
      outline_{.name = scenario.name,
               .first_seed = scenario.seed,
               .seeds = grid_.spec().seeds,
               .baseline = grid_.spec().baseline,
               .measure = grid_.spec().measure,
               .axes = grid_.shown_axes()} {
  check_grid(grid_, files_, options_, [&](const scenario::Node& written, const scenario::Scenario& setting) {
    outline_.fingerprints.push_back(fingerprints_.of(written, setting, files_, options_.optimum));
  });
  fingerprints_.check_untouched();
}

void Sweep::open(const std::filesystem::path& results, const std::string& scenario_yaml, std::optional<Shard> shard) {
  store_.emplace(results, outline_, scenario_yaml, shard);
  const Shard own = shard.value_or(Shard{});
  const RunIndex index(results, outline_, own);
  // Seed after seed: every setting is met early, so the pace so far foretells the rest.
  for (std::int64_t seed = 0; seed < outline_.seeds; ++seed) {
    for (std::int64_t setting = 0; setting < outline_.settings(); ++setting) {
      if (Shard::owner(setting, seed, outline_.settings(), own.count) != own.index) {
        continue;
      }
      ++claimed_;
      if (index.state(setting, seed) != RunIndex::State::done) {
        pending_.push_back({setting, outline_.first_seed + seed});
      }
    }
  }
  if (index.foreign_runs() > 0 && pending() > 0) {
    options_.tell(fmt::format("note: not using {} of other settings, or of a scenario or input that has since changed",
                              report::count_of(index.foreign_runs(), "stored run")));
  }
  if (pending() < claimed_) {
    options_.tell(fmt::format("note: {} of {} already stored; {} to do", report::with_commas(claimed_ - pending()),
                              report::count_of(claimed_, "run"), report::with_commas(pending())));
  }
}

void Sweep::work(const Task& task, support::Outbox& outbox) {
  scenario::Scenario setting = scenario::read_scenario(grid_.source_of(task.setting));
  setting.seed = task.seed;
  const auto cores = static_cast<int>(std::max<std::int64_t>(options_.workers / pending(), 1));
  const report::RunRecord run = record_run(setting, files_, options_.optimum, cores);
  const std::string line = journal_line(outline_.fingerprints[task.setting], task.seed, run);
  outbox.send(fingerprints_.changed_file(setting));
  outbox.send(run.error);
  outbox.send(line);
}

std::string Sweep::collect(const Task& task, support::Worker& worker) {
  std::string changed_file;
  std::string error;
  std::string line;
  try {
    worker.receive(changed_file);
    worker.receive(error);
    worker.receive(line);
    worker.finish();
  } catch (const support::WorkerCrash& crash) {
    error = fmt::format("the run {}", crash.what());
    line.clear();
  } catch (const std::runtime_error& failure) {
    error = failure.what();
    line.clear();
  }
  if (!changed_file.empty()) {
    throw RunError(
        fmt::format("{}: this input changed during the sweep, which stops so as not to mix results; the same "
                    "command starts on the new one",
                    changed_file));
  }
  store_->append(line.empty() ? journal_line(outline_.fingerprints[task.setting], task.seed, {.error = error}) : line);
  return error;
}

report::SweepDigest Sweep::run() {
  constexpr std::int64_t most_failures = 100;
  report::SweepDigest digest;
  std::int64_t done = claimed_ - pending();
  const auto collect_one = [&](std::size_t index, support::Worker& worker) {
    const Task& task = pending_[index];
    if (std::string error = collect(task, worker); !error.empty() && digest.failed++ < most_failures) {
      digest.first_failures.push_back({task.setting, task.seed, std::move(error)});
    }
    ++done;
  };
  const auto show_progress = [&] {
    options_.progress("runs", static_cast<double>(done) / static_cast<double>(claimed_),
                      fmt::format("{} of {}{}", report::with_commas(done), report::with_commas(claimed_),
                                  digest.failed > 0 ? fmt::format(", {} failed", digest.failed) : ""));
  };
  run_batch({.tasks = pending_.size(),
             .work = [&](std::size_t index, support::Outbox& outbox) { work(pending_[index], outbox); },
             .collect = collect_one,
             .tick = show_progress},
            options_.workers);
  store_->flush();
  return digest;
}

}  // namespace slotsim::study
