#pragma once

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"

namespace amrc {

/// The case's mesh file, or its built-in shape.
MeshData load_mesh(const Case& spec);

}  // namespace amrc
