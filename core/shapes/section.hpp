#pragma once

#include "shapes/figure.hpp"

namespace amrc {

/// Fills a figure with equilateral triangles, joined to its curves by Delaunay triangles, and graded towards small
/// holes. One row of nodes runs through the first notch's tip, along the notch, so a turned case gets the turned mesh.
Triangulation fill_section(const Figure& figure, double size);

}  // namespace amrc
