#pragma once

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"

namespace amrc {

/// Meshes a built-in shape, with its sides as groups numbered from 1. Throws an InputError for a bad geometry.
MeshData make_shape(const ShapeSpec& shape, const Parameters& parameters);

/// Its lengths along its own axes.
std::vector<double> shape_extent(const ShapeSpec& shape);

}  // namespace amrc
