#pragma once

#include <string>
#include <vector>

#include "model/instance.hpp"
#include "support/result_folder.hpp"

namespace slotsim::report {

// What one of `instance.shares` is written as.
[[nodiscard]] std::string exported_shares_name(const Instance& instance, const std::string& file);

// hosts.csv and jobs.csv in the native format, and the cancelled jobs and the shares if there are any. They read back
// as the same instance. Returns their names. `limits_partitions`: some queue has a limit per partition.
std::vector<std::string> write_instance_files(support::ResultFolder& folder, const Instance& instance,
                                              bool limits_partitions);

}  // namespace slotsim::report
