// The tree of accounts and users with their shares, as `sshare` prints it.
#pragma once

#include <string>
#include <vector>

#include "model/rules.hpp"

namespace slotsim::input {

[[nodiscard]] bool looks_like_sshare(const std::vector<std::string>& first_lines);

// The root comes first, and every parent before its children. A user's `account` is its parent's, and an account has
// no `user`. No account comes twice, and no user twice in one account. Accounts that the file leaves out (`sshare -U`,
// `sshare -A`) are added under the root, with one share. Throws InputError.
[[nodiscard]] std::vector<Association> read_sshare(const std::string& file, std::vector<std::string>& warnings);

}  // namespace slotsim::input
