#pragma once

#include <limits>

#include "mesh/bounding_box.hpp"
#include "mesh/mesh.hpp"

namespace amrc {

/// Finds cells by place within a range of them. Cells that follow each other lie together, so boxes around runs of
/// them rule out most. Keeps a reference to the mesh.
template <std::size_t Dim>
class CellBoxes {
 public:
  explicit CellBoxes(const Mesh<Dim>& mesh) : mesh_(mesh), boxes_(mesh.cells.size() / run + 1) {
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      for (const int node : mesh.cells[cell]) boxes_[cell / run].include(mesh.points[node]);
  }

  /// Visits at least those cells that touch the hull of `points`.
  template <class Visit>
  void for_each_near(std::size_t first, std::size_t end, std::span<const Vector<Dim>> points,
                     const Visit& visit) const {
    const BoundingBox<Dim> sought(points);
    for (std::size_t block = first / run; block * run < end; ++block)
      if (boxes_[block].meets(sought))
        for (std::size_t cell = std::max(first, block * run); cell < std::min(end, (block + 1) * run); ++cell)
          visit(cell);
  }

  /// The cell that holds a point or, if none does, misses it least.
  [[nodiscard]] std::size_t holder(std::size_t first, std::size_t end, const Vector<Dim>& point) const {
    std::size_t best = first;
    double best_depth = -std::numeric_limits<double>::infinity();
    const auto consider = [&](std::size_t cell) {
      if (best_depth >= -1e-9) return;
      if (const double depth = std::ranges::min(barycentric(mesh_.corners(cell), point)); depth > best_depth) {
        best_depth = depth;
        best = cell;
      }
    };
    for_each_near(first, end, std::span(&point, 1), consider);
    for (std::size_t cell = first; cell < end && best_depth < -1e-9; ++cell) consider(cell);
    return best;
  }

 private:
  static constexpr std::size_t run = 32;

  const Mesh<Dim>& mesh_;
  std::vector<BoundingBox<Dim>> boxes_;
};

}  // namespace amrc
