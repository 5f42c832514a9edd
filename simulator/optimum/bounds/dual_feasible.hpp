// Dual feasible functions: ways to round sizes, some up and some down, so that whatever fitted together still does.
//
// On 10 slots, two jobs of 6 overfill the host only by a fifth, so prices let them run side by side most of the time.
// Rounded to 10 each, they exclude each other. Any limit on a sum of sizes also holds for their rounded sizes.
#pragma once

#include <cstdint>

namespace slotsim::optimum {

// If sizes add up to at most `capacity`, their values add up to at most `limit()`. The value never falls as the size
// grows, and is 0 for 0. Sizes are from 0 to the capacity, which is above 0.
class DualFeasible {
 public:
  // Sizes below `least` count as nothing, and those that leave less than `least` free as the whole capacity (Martello
  // and Toth). `least` is from 1, which changes no size, to half the capacity rounded up.
  [[nodiscard]] static DualFeasible threshold(std::int64_t capacity, std::int64_t least) {
    return {Kind::threshold, capacity, least};
  }
  // A size just above 1 / (parts + 1) of the capacity counts as 1 / parts of it, and one just below as nothing (Fekete
  // and Schepers). `parts` is at least 1.
  [[nodiscard]] static DualFeasible steps(std::int64_t capacity, std::int64_t parts) {
    return {Kind::steps, capacity, parts};
  }
  // A small size counts the whole blocks that it holds, and a large one those that it leaves no room for (Carlier,
  // Clautiaux and Moukrim). `block` is from 1 to the capacity.
  [[nodiscard]] static DualFeasible blocks(std::int64_t capacity, std::int64_t block) {
    return {Kind::blocks, capacity, block};
  }

  [[nodiscard]] std::int64_t operator()(std::int64_t size) const {
    const std::int64_t left = capacity_ - size;
    if (kind_ == Kind::threshold) {
      return left < parameter_ ? capacity_ : size < parameter_ ? 0 : size;
    }
    if (kind_ == Kind::steps) {
      const std::int64_t multiple = size * (parameter_ + 1);
      return multiple % capacity_ == 0 ? size * parameter_ : multiple / capacity_ * capacity_;
    }
    const std::int64_t blocks = capacity_ / parameter_;
    return size < left ? 2 * (size / parameter_) : size == left ? blocks : 2 * (blocks - left / parameter_);
  }
  [[nodiscard]] std::int64_t limit() const { return (*this)(capacity_); }
  // The value as a share of the limit.
  [[nodiscard]] double share(std::int64_t size) const {
    return static_cast<double>((*this)(size)) / static_cast<double>(limit());
  }

 private:
  enum class Kind : std::uint8_t { threshold, steps, blocks };

  DualFeasible(Kind kind, std::int64_t capacity, std::int64_t parameter)
      : kind_(kind), capacity_(capacity), parameter_(parameter) {}

  Kind kind_;
  std::int64_t capacity_;
  std::int64_t parameter_;
};

}  // namespace slotsim::optimum
