#pragma once

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"

namespace amrc {

/// The size of the largest cell.
double largest_cell(const MeshData& mesh);

/// Refines a mesh that is coarser than the method allows, which is 2ε, and adds a note that says so.
MeshData fit_to_length(MeshData mesh, const Located<double>& length);

}  // namespace amrc
