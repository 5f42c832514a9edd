#include "input/slurm/sshare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "input/text/quantities.hpp"
#include "input/text/text_reader.hpp"
#include "input/text/words.hpp"
#include "model/limits.hpp"
#include "model/suggestion.hpp"

namespace slotsim::input {
namespace {

constexpr std::string_view sshare_advice = "save the output of 'sshare --all --parsable2'";

// Older versions write "Raw Shares".
bool is_sshare_header(std::string_view line) {
  const std::string key = name_key(line);
  return key.find("account") != std::string::npos && key.find("rawshares") != std::string::npos;
}

// With --noheader: the root has no user and no shares.
bool is_root_row(std::string_view line) { return line.starts_with("root|||"); }

bool is_sshare_ruler(std::string_view line) {
  return trimmed(line).starts_with('-') && line.find_first_not_of("- ") == std::string_view::npos;
}

struct ShareRow {
  std::size_t depth = 0;  // the blanks before the account
  std::string_view account{};
  std::string_view user{};
  std::string_view shares{};
  std::string_view usage{};
};

class ShareTable {
 public:
  explicit ShareTable(TextReader& reader) : reader_(reader) {
    std::string titles = "Account|User|RawShares|NormShares|RawUsage";
    const std::vector<std::string> first_lines = reader.preview();
    if (std::ranges::any_of(first_lines, is_sshare_header)) {
      std::string_view line;
      while (reader.next_line(line) && !is_sshare_header(line)) {
      }
      titles = line;
    } else if (!looks_like_sshare(first_lines)) {
      throw InputError({reader.file()}, fmt::format("there are no columns Account and RawShares; {}", sshare_advice));
    }
    if (const std::size_t mark = titles.find_first_of("|,;\t"); mark != std::string::npos) {
      delimiter_ = titles.substr(mark, 1);
    } else {
      read_ruler();
    }
    cut(titles);
    for (const std::string_view title : cells_) {
      titles_.push_back(name_key(trimmed(title)));
    }
    if (std::ranges::count(titles_, "account") == 0 || std::ranges::count(titles_, "rawshares") == 0) {
      throw InputError(reader.place(), fmt::format("there are no columns Account and RawShares; {}", sshare_advice));
    }
  }

  bool next(ShareRow& row) {
    for (std::string_view line; reader_.next_line(line);) {
      if (line.starts_with("CLUSTER: ")) {
        throw InputError(reader_.place(), "another cluster begins here; save each cluster to a file of its own");
      }
      cut(line);
      const auto is_empty = [](std::string_view text) { return trimmed(text).empty(); };
      if (std::ranges::all_of(cells_, is_empty) || is_sshare_header(line) || is_sshare_ruler(line)) {
        continue;
      }
      const std::string_view account = cell("account");
      row = {account.find_first_not_of(' '), trimmed(account), trimmed(cell("user")), trimmed(cell("rawshares")),
             trimmed(cell("rawusage"))};
      return true;
    }
    return false;
  }

  [[nodiscard]] bool has_fixed_widths() const { return delimiter_.empty(); }

 private:
  void read_ruler() {
    std::string_view ruler;
    if (!reader_.next_line(ruler) || !is_sshare_ruler(ruler)) {
      throw InputError(reader_.place(), fmt::format("expected a line of dashes under the titles; {}", sshare_advice));
    }
    split_words(ruler, cells_);
    for (const std::string_view dashes : cells_) {
      widths_.push_back(dashes.size());
    }
  }

  void cut(std::string_view line) {
    if (!has_fixed_widths()) {
      split(line, delimiter_, cells_);
      for (std::string_view& text : cells_) {
        text =
            text.size() >= 2 && text.starts_with('"') && text.ends_with('"') ? text.substr(1, text.size() - 2) : text;
      }
      return;
    }
    cells_.clear();
    for (const std::size_t width : widths_) {
      const std::size_t end = std::min(line.find(' ', width), line.size());  // a number may overflow its column
      cells_.push_back(line.substr(0, end));
      line.remove_prefix(std::min(end + 1, line.size()));
    }
  }

  [[nodiscard]] std::string_view cell(std::string_view title) const {
    const auto column = static_cast<std::size_t>(std::ranges::find(titles_, title) - titles_.begin());
    if (column < titles_.size() && column >= cells_.size()) {
      throw InputError(reader_.place(), fmt::format("the row has {} of the {} columns", cells_.size(), titles_.size()));
    }
    return column < titles_.size() ? cells_[column] : "";
  }

  TextReader& reader_;
  std::string delimiter_;
  std::vector<std::size_t> widths_;
  std::vector<std::string> titles_;
  std::vector<std::string_view> cells_;
};

double share_figure(std::string_view text, std::string_view title, double if_empty, const Place& place) {
  const std::optional<double> number = text.empty() ? if_empty : parse_number(text);
  if (!number || *number < 0 || *number > limits::amount) {
    throw InputError(place, fmt::format("{} must be a number from 0 to 1e18, not {}", title, shown(text)));
  }
  return *number;
}

class ShareTree {
 public:
  void add(const ShareRow& row, const Place& place) {
    if (row.account.empty()) {
      throw InputError(place, "the account is missing");
    }
    const bool is_root = row.account == "root" && row.user.empty();
    if (row.shares.empty() && !is_root) {
      throw InputError(place, "RawShares is missing");
    }
    Association read{.account = std::string(row.account), .user = std::string(row.user)};
    read.usage = share_figure(row.usage, "RawUsage", 0, place);
    if (lower_case(row.shares) == "parent") {
      read.shares.reset();
    } else {
      read.shares = share_figure(row.shares, "RawShares", 1, place);
    }
    if (is_root) {
      tree_.front().usage = read.usage;
      open_.clear();
    } else if (read.user.empty()) {
      add_account(std::move(read), row.depth, place);
    } else {
      add_user(std::move(read));
    }
  }

  [[nodiscard]] std::size_t repeated_users() const { return repeated_users_; }
  [[nodiscard]] std::vector<Association> finish() && { return std::move(tree_); }

 private:
  void add_account(Association account, std::size_t depth, const Place& place) {
    // Two names that sshare has cut short may look the same. Their users follow them, so the later one takes the name.
    if (accounts_.contains(account.account) && !account.account.ends_with('+')) {
      throw InputError(place, fmt::format("the account {} is listed twice", shown(account.account)));
    }
    while (!open_.empty() && open_.back().first >= depth) {
      open_.pop_back();
    }
    account.parent = open_.empty() ? 0 : open_.back().second;
    open_.emplace_back(depth, next_position());
    if (!accounts_.insert_or_assign(account.account, next_position()).second) {
      account.account += fmt::format(" (line {})", place.line);
    }
    tree_.push_back(std::move(account));
  }

  void add_user(Association user) {
    const auto [account, is_unlisted] = accounts_.try_emplace(user.account, next_position());
    if (is_unlisted) {
      tree_.push_back({.account = user.account, .user = "", .parent = 0, .shares = 1, .usage = 0});
    }
    user.parent = account->second;
    user.account = tree_[user.parent].account;
    const auto [known, is_new] = users_.try_emplace({user.parent, user.user}, next_position());
    if (is_new) {
      tree_.push_back(std::move(user));
      return;
    }
    Association& first = tree_[known->second];
    first.usage += user.usage;
    if (first.shares && user.shares) {
      *first.shares += *user.shares;
    }
    ++repeated_users_;
  }

  [[nodiscard]] int next_position() const { return static_cast<int>(tree_.size()); }

  std::vector<Association> tree_{{.account = "root", .user = "", .parent = -1, .shares = 1, .usage = 0}};
  std::map<std::string, int> accounts_{{"root", 0}};
  std::map<std::pair<int, std::string>, int> users_;
  std::vector<std::pair<std::size_t, int>> open_;  // the depth and position of each account above the last row
  std::size_t repeated_users_ = 0;
};

}  // namespace

bool looks_like_sshare(const std::vector<std::string>& first_lines) {
  const auto is_header = [](const std::string& line) { return !line.starts_with('#') && is_sshare_header(line); };
  return std::ranges::any_of(first_lines, is_header) || (!first_lines.empty() && is_root_row(first_lines.front()));
}

std::vector<Association> read_sshare(const std::string& file, std::vector<std::string>& warnings) {
  TextReader reader(file);
  ShareTable table(reader);
  ShareTree tree;
  bool has_rows = false;
  bool has_cut_names = false;
  for (ShareRow row; table.next(row); has_rows = true) {
    const std::string_view name = row.user.ends_with('+') ? row.user : row.account;
    if (table.has_fixed_widths() && name.ends_with('+') && !std::exchange(has_cut_names, true)) {
      reader.warn(reader.place(),
                  fmt::format("names such as {} are cut short, and match no job; {}", shown(name), sshare_advice));
    }
    tree.add(row, reader.place());
  }
  if (!has_rows) {
    throw InputError({file}, "the file lists no accounts");
  }
  if (tree.repeated_users() > 0) {
    reader.warn(0,
                "some users are listed more than once in an account, as they are with an association for each "
                "partition; their shares and usage are added up");
  }
  warnings.insert(warnings.end(), reader.warnings().begin(), reader.warnings().end());
  return std::move(tree).finish();
}

}  // namespace slotsim::input
