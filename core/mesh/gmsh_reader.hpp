#pragma once

#include <string>
#include <string_view>

#include "mesh/mesh_data.hpp"

namespace amrc {

/// Reads Gmsh's text format, versions 2.2 and 4.1, with its physical groups. The cells are the elements of the highest
/// dimension. Throws an InputError that names `source` and the line.
MeshData read_gmsh(std::string_view text, const std::string& source);

}  // namespace amrc
