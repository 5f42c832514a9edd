#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>

namespace slotsim::traces {

// Numbers distinct strings from 0, in the order of their first appearance.
class StringPool {
 public:
  std::uint32_t intern(std::string_view text) {
    if (strings_.empty() || strings_[latest_] != text) {
      const auto known = numbers_.find(text);
      latest_ = known != numbers_.end() ? known->second : static_cast<std::uint32_t>(strings_.size());
      if (known == numbers_.end()) {
        numbers_.emplace(strings_.emplace_back(text), latest_);
      }
    }
    return latest_;
  }
  [[nodiscard]] std::size_t size() const { return strings_.size(); }

  // The strings by their numbers; the pool is left empty.
  [[nodiscard]] std::deque<std::string> release() {
    numbers_ = decltype(numbers_)();
    return std::exchange(strings_, {});
  }

 private:
  std::deque<std::string> strings_;  // a deque never moves them, so the keys below stay valid
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::uint32_t latest_ = 0;  // neighbouring rows often agree
};

}  // namespace slotsim::traces
