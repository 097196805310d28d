#pragma once

#include <array>
#include <vector>

#include "mesh/simplex.hpp"

namespace amrc {

using Segment = std::array<Vector<2>, 2>;

struct Triangulation {
  std::vector<Vector<2>> points;
  std::vector<Cell<2>> triangles;
};

/// The Delaunay triangulation of the convex hull, cut open along `cuts`: the two sides of a cut get separate vertices,
/// except at a free end.
Triangulation triangulate(const std::vector<Vector<2>>& points, const std::vector<Segment>& cuts);

}  // namespace amrc
