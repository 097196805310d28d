#pragma once

#include <span>
#include <vector>

namespace amrc {

/// The entries of a matrix that couples the nodes of each cell, row by row. The diagonal comes first in its row.
struct NodeGraph {
  enum class Part { all, lower_triangle };

  NodeGraph() = default;
  /// `cells` holds `width` nodes per cell.
  NodeGraph(std::span<const int> cells, std::size_t width, std::size_t node_count, Part part = Part::all);

  [[nodiscard]] std::span<const int> row(std::size_t node) const {
    return std::span(columns).subspan(starts[node], starts[node + 1] - starts[node]);
  }

  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<int> places;  ///< per pair of each cell's nodes: its entry, or -1 if that is in the part left out
};

}  // namespace amrc
