// Every set of jobs that a pool can run, as a path through a decision diagram.
//
// A pool has a layer for each of its columns, in order of arrival. A node is a set of jobs that still run then, and its
// two arcs skip the column and take it. That is only small where few jobs fit together.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "optimum/bounds/packing.hpp"

namespace slotsim::optimum {

struct Diagrams {
  static constexpr std::uint16_t no_room = 0xFFFF;

  // Counted within the next layer. Node 0 is always the empty pool.
  struct Arcs {
    std::uint16_t skip;
    std::uint16_t take;
  };
  // The next layer's nodes follow at once. A pool ends with a single node.
  struct Layer {
    std::uint32_t first = 0;
    std::uint16_t width = 0;  // 0: the column covers no cell, and has no layer
    std::uint16_t next_width = 0;
  };

  std::vector<Arcs> arcs{};              // by node
  std::vector<Layer> layers{};           // by column
  std::vector<std::uint32_t> columns{};  // those with a layer: by pool, then by arrival

  [[nodiscard]] std::span<const Arcs> arcs_of(const Layer& layer) const {
    return {arcs.data() + layer.first, layer.width};
  }
  // The best path of each pool, added up.
  [[nodiscard]] double best_paths(std::span<const float> profit_of_column) const;
};

// For the point constraints of a plain instance. Gives up as soon as it needs more than `most_nodes` at the rate so
// far.
[[nodiscard]] std::optional<Diagrams> draw_diagrams(const Packing& packing, double most_nodes);

}  // namespace slotsim::optimum
