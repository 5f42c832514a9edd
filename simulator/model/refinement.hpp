// Partition refinement: divides hosts into the parts that no set so far tells apart.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "model/basics.hpp"

namespace slotsim {

class Refinement {
 public:
  explicit Refinement(std::size_t hosts) : part_of_host_(hosts), parts_{{.size = hosts}} {}

  // Splits each part of which the set holds some hosts but not all.
  void split_by(std::span<const HostId> set) {
    for (const HostId host : set) {
      Part& part = parts_[part_of_host_[host]];
      part.moves_to = no_part;
      ++part.inside;
    }
    for (const HostId host : set) {
      const std::uint32_t part = part_of_host_[host];
      if (parts_[part].moves_to == no_part) {
        const std::size_t inside = std::exchange(parts_[part].inside, 0);
        parts_[part].moves_to = inside == parts_[part].size ? part : static_cast<std::uint32_t>(parts_.size());
        if (parts_[part].moves_to != part) {
          parts_[part].size -= inside;
          parts_.push_back({.size = inside});
        }
      }
      part_of_host_[host] = parts_[part].moves_to;
    }
  }

  [[nodiscard]] std::size_t size() const { return parts_.size(); }
  [[nodiscard]] const std::vector<std::uint32_t>& part_of_host() const { return part_of_host_; }

 private:
  static constexpr std::uint32_t no_part = no_host;

  struct Part {
    std::size_t size = 0;
    std::size_t inside = 0;
    std::uint32_t moves_to = no_part;
  };

  std::vector<std::uint32_t> part_of_host_;
  std::vector<Part> parts_;
};

}  // namespace slotsim
