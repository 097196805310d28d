#pragma once

#include <functional>
#include <span>

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"
#include "shapes/delaunay.hpp"

namespace amrc {

/// What a built-in shape knows of itself.
struct Outline {
  std::vector<double> extent{};  ///< along each of its own axes
  double coarsest_size = 0;      ///< at which it is still recognisable

  /// A mesh of one size, without groups.
  std::function<MeshData(double size)> fill{};

  /// Its sides, and the one to which a boundary facet with these corners belongs.
  std::vector<std::string> sides{};
  std::function<std::size_t(std::span<const Vector<3>> corners)> side_of{};

  /// Moves a new node onto a curved side.
  std::function<void(std::size_t side, Vector<3>& point)> snap = [](std::size_t /*side*/, Vector<3>& /*point*/) {};
};

/// Any shape but a cylinder: a figure in x and y, which for a solid is stacked in z.
Outline plate_outline(const ShapeSpec& shape);
Outline cylinder_outline(const ShapeSpec& shape);

/// Stacks layers of about `size` on a section, three tetrahedra to a prism. `place` gives the position of a point of
/// the section at a share of the length.
MeshData extrude(const Triangulation& section, double length, double size,
                 const std::function<Vector<3>(const Vector<2>& point, double share)>& place);

}  // namespace amrc
