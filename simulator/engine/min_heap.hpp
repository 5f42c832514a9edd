// A binary heap with the least element on top. It picks a child by arithmetic, where std::priority_queue takes a branch
// that cannot be predicted.
#pragma once

#include <cstddef>
#include <vector>

namespace slotsim::engine {

template <typename T>
class MinHeap {
 public:
  [[nodiscard]] bool empty() const { return items_.empty(); }
  [[nodiscard]] const T& top() const { return items_.front(); }

  void push(T item) {
    items_.push_back(item);
    lift(items_.size() - 1, item);
  }
  template <typename... Parts>
  void emplace(Parts... parts) {
    push(T(parts...));
  }

  // The gap sinks to the bottom before the last element fills it, since that is about where it belongs.
  void pop() {
    const T last = items_.back();
    items_.pop_back();
    const std::size_t size = items_.size();
    std::size_t gap = 0;
    for (std::size_t child = 1; child < size; child = 2 * gap + 1) {
      child += static_cast<std::size_t>(child + 1 < size && items_[child] > items_[child + 1]);
      items_[gap] = items_[child];
      gap = child;
    }
    if (size > 0) {
      lift(gap, last);
    }
  }

 private:
  void lift(std::size_t gap, const T& item) {
    for (; gap > 0 && items_[(gap - 1) / 2] > item; gap = (gap - 1) / 2) {
      items_[gap] = items_[(gap - 1) / 2];
    }
    items_[gap] = item;
  }

  std::vector<T> items_;
};

}  // namespace slotsim::engine
