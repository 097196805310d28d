#pragma once

#include <cstdint>
#include <span>

#include "mesh/base_mesh.hpp"

namespace amrc {

/// A finer base mesh, in which each cell has been halved at least as often as `levels` says. It keeps the groups.
template <std::size_t Dim>
MeshData subdivide(const BaseMesh<Dim>& base, std::span<const std::uint8_t> levels);

}  // namespace amrc
