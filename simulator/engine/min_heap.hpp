#pragma once

#include <functional>
#include <queue>
#include <vector>

namespace slotsim::engine {

template <typename T>
using MinHeap = std::priority_queue<T, std::vector<T>, std::greater<>>;

}  // namespace slotsim::engine
