// The CSV files of a run, but for the job logs.
#pragma once

#include <filesystem>

#include "model/demand/demand_stats.hpp"
#include "model/instance.hpp"
#include "results/run_result.hpp"
#include "support/result_folder.hpp"

namespace slotsim::report {

inline constexpr const char* offline_log_name = "offline-jobs.csv";

// timeline.csv and hosts.csv; heatmap.csv under concurrent capacity; queue.csv with a queue; resources.csv where
// something can be stranded.
void write_run_files(support::ResultFolder& folder, const results::RunResult& result, const Instance& instance,
                     const DemandStats& demand_stats);

// Whether this is one of slotsim's files that one run may have and the next not.
[[nodiscard]] bool is_optional_run_file(const std::filesystem::path& file);

}  // namespace slotsim::report
