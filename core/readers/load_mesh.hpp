#pragma once

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"

namespace amrc {

/// Of any format, which is told by the content.
MeshData read_mesh(const FileSpec& file);

/// The case's mesh file or its built-in shape, scaled and fitted.
MeshData load_mesh(const Case& spec);

}  // namespace amrc
