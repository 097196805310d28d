#pragma once

#include "input/case.hpp"
#include "mesh/delaunay.hpp"
#include "mesh/mesh_data.hpp"

namespace amrc {

/// Meshes a notched rectangle with equilateral triangles, joined to the sides and notches by Delaunay triangles.
/// One row of nodes runs through the first notch's tip, along the notch, so a turned case gets the turned mesh.
/// The groups are left, right, bottom, top and notches, numbered from 1. Throws an InputError for a bad geometry.
MeshData make_rectangle(const ShapeSpec& shape);

/// From a notch's mouth to its tip, whichever way round the user gave them.
Segment notch_axis(const ShapeSpec& shape, std::size_t notch);

}  // namespace amrc
