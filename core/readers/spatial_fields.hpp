#pragma once

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"

namespace amrc {

// Both throw an InputError if the field cannot be made. The fields keep copies of what they need.

/// The grey level of the pixel at x and y, from 0 for black to 1 for white.
SpatialField picture_field(const FieldSource& source, const MeshData& mesh);

/// The value that the mesh's file gives to the cell at a position.
SpatialField cell_field(const FieldSource& source, const MeshData& mesh);

}  // namespace amrc
