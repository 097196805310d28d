#pragma once

#include <span>
#include <vector>

#include "mesh/base_mesh.hpp"

namespace amrc {

/// The smooth surface of which the base mesh's outer facets are chords. It keeps the edges at which they meet at a
/// large angle. Refinement leaves a facet flat, so supports and tools take their normals and gaps from here.
template <std::size_t Dim>
class SmoothSurface {
 public:
  struct Point {
    Vector<Dim> position{};
    Vector<Dim> normal{};  ///< outward, and of unit length
  };

  /// Keeps a reference to the mesh.
  explicit SmoothSurface(const BaseMesh<Dim>& base);

  /// The point of the surface above a point of one of the base mesh's outer facets.
  [[nodiscard]] Point above(int facet, const Vector<Dim>& point) const;

 private:
  const BaseMesh<Dim>& base_;
  std::vector<std::array<Vector<Dim>, Dim>> normals_;  ///< per outer facet, at each of its vertices
};

}  // namespace amrc
