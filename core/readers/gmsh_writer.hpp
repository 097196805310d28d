#pragma once

#include <string>

#include "mesh/base_mesh.hpp"

namespace amrc {

/// A mesh with its groups as Gmsh's .msh 2.2, which most programs read. A group keeps its name, and its number unless
/// that is taken or below 1.
template <std::size_t Dim>
std::string gmsh_text(const BaseMesh<Dim>& mesh);

}  // namespace amrc
