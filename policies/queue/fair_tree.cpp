#include "policies/queue/fair_tree.hpp"

#include <algorithm>
#include <tuple>

namespace slotsim::policies {

FairTree::FairTree(std::vector<Association> associations) {
  if (associations.empty()) {
    associations.push_back({.account = "root"});
  }
  for (Association& association : associations) {
    add(std::move(association));
  }
}

FairTree::Node FairTree::add(Association association) {
  const auto node = static_cast<Node>(associations_.size());
  by_name_.try_emplace({association.account, association.user}, node);
  if (!association.user.empty()) {
    first_of_user_.try_emplace(association.user, node);
    ++users_;
  }
  associations_.push_back(std::move(association));
  parents_.push_back(0);
  children_.emplace_back();
  shares_of_children_.push_back(0);
  if (node > 0) {
    link(node);
  }
  return node;
}

void FairTree::link(Node node) {
  const Association& association = associations_[node];
  const auto above = static_cast<Node>(association.parent);
  const Node parent = parents_[node] = associations_[above].shares ? above : parents_[above];
  if (association.shares || is_user(node)) {
    children_[parent].push_back(node);
    shares_of_children_[parent] += association.shares.value_or(0);
  }
}

FairTree::Node FairTree::user_in(const std::string& account, const std::string& user) {
  const std::string name = user.empty() ? "(unknown)" : user;
  if (const auto found = first_of_user_.find(name); account.empty() && found != first_of_user_.end()) {
    return found->second;
  }
  if (const auto found = by_name_.find({account, name}); found != by_name_.end()) {
    return found->second;
  }
  Node parent = 0;
  if (!account.empty()) {
    const auto found = by_name_.find({account, ""});
    parent = found != by_name_.end() ? found->second : add({.account = account, .parent = 0});
  }
  return add({.account = account, .user = name, .parent = static_cast<int>(parent)});
}

void FairTree::set_levels(std::span<const double> usage) {
  usage_.assign(associations_.size(), 0);
  for (auto node = static_cast<Node>(associations_.size() - 1); node > 0; --node) {
    usage_[node] += is_user(node) ? usage[node] : 0;
    usage_[parents_[node]] += usage_[node];
  }
  levels_.resize(associations_.size());
  for (Node node = 1; node < associations_.size(); ++node) {
    const std::optional<double> shares = associations_[node].shares;
    const Node parent = parents_[node];
    if (shares == 0) {
      levels_[node] = 0;
    } else if (!shares || usage_[node] == 0) {
      levels_[node] = never;
    } else {
      levels_[node] = (*shares / shares_of_children_[parent]) / (usage_[node] / usage_[parent]);
    }
  }
}

// Accounts that tie are ranked as one.
void FairTree::push_children(std::size_t first, std::size_t end) {
  const auto goes_first = [&](Node one, Node other) {
    return levels_[one] != levels_[other] ? levels_[one] > levels_[other] : is_user(one) && !is_user(other);
  };
  const auto size = std::ssize(siblings_);
  for (std::size_t at = first; at < end; ++at) {
    std::vector<Node>& children = children_[siblings_[at]];
    if (!std::ranges::is_sorted(children, goes_first)) {
      std::ranges::sort(children, goes_first);
    }
    siblings_.insert(siblings_.end(), children.begin(), children.end());
  }
  if (end - first > 1) {
    std::sort(siblings_.begin() + size, siblings_.end(), goes_first);
  }
}

void FairTree::rank(std::span<const double> usage) {
  struct Walk {
    std::size_t first;
    std::size_t next;
    bool first_is_tied;  // with the user before its account
  };
  set_levels(usage);
  factors_.resize(associations_.size());
  siblings_.assign(1, 0);
  push_children(0, 1);
  std::vector<Walk> walks{{1, 1, false}};
  std::size_t unranked = users_;
  std::size_t rank = users_;
  while (!walks.empty()) {
    const auto [first, at, first_is_tied] = walks.back();
    if (at == siblings_.size()) {
      siblings_.resize(first);
      walks.pop_back();
      continue;
    }
    const Node node = siblings_[at];
    const bool is_tied = at == first ? first_is_tied : levels_[siblings_[at - 1]] == levels_[node];
    std::size_t& next = ++walks.back().next;
    if (is_user(node)) {
      rank = is_tied ? rank : unranked;
      factors_[node] = static_cast<double>(rank) / static_cast<double>(users_);
      --unranked;
      continue;
    }
    while (next < siblings_.size() && levels_[siblings_[next]] == levels_[node]) {
      ++next;
    }
    const std::size_t size = siblings_.size();
    push_children(at, next);
    walks.push_back({size, size, is_tied});
  }
}

}  // namespace slotsim::policies
