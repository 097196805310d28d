#pragma once

#include "input/case.hpp"
#include "shapes/delaunay.hpp"

namespace amrc {

/// Fills a shape's notched rectangle in x and y with equilateral triangles, joined to the sides and notches by Delaunay
/// triangles. One row of nodes runs through the first notch's tip, along the notch, so a turned case gets the turned
/// mesh. Throws an InputError for a bad notch.
Triangulation fill_rectangle(const ShapeSpec& shape, double size);

/// From a notch's mouth to its tip, whichever way round the user gave them.
Segment notch_axis(const ShapeSpec& shape, std::size_t notch);

}  // namespace amrc
