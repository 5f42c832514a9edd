// Slurm's Fair Tree. Siblings are put in order of their share over their usage, from the root down, so that every user
// of an account that has had less than its due comes before every user of one that has had more.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "model/rules.hpp"

namespace slotsim::policies {

class FairTree {
 public:
  using Node = std::uint32_t;

  // The first association is the root, and has the others below it. With none, all shares are equal.
  explicit FairTree(std::vector<Association> associations);

  // The user in that account or, where the account is unknown, in its first. Whatever is missing is added, with one
  // share.
  Node user_in(const std::string& account, const std::string& user);
  [[nodiscard]] const std::vector<Association>& associations() const { return associations_; }

  // `usage` is that of each user. Of n users, the first gets the factor n/n and the last 1/n; ties share the higher.
  void rank(std::span<const double> usage);
  [[nodiscard]] double factor(Node user) const { return factors_[user]; }

 private:
  [[nodiscard]] bool is_user(Node node) const { return !associations_[node].user.empty(); }
  Node add(Association association);
  void link(Node node);
  void set_levels(std::span<const double> usage);
  void push_children(std::size_t first, std::size_t end);

  std::vector<Association> associations_;
  std::map<std::pair<std::string, std::string>, Node> by_name_;
  std::map<std::string, Node> first_of_user_;
  std::vector<Node> parents_;  // past the accounts that use their parent's share
  std::vector<std::vector<Node>> children_;
  std::vector<double> shares_of_children_;
  std::size_t users_ = 0;
  std::vector<double> usage_;
  std::vector<double> levels_;  // Slurm's LevelFS
  std::vector<double> factors_;
  std::vector<Node> siblings_;  // of each level that is being walked, one after another
};

}  // namespace slotsim::policies
