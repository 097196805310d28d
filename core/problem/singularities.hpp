#pragma once

#include "problem/problem.hpp"

namespace amrc {

/// Marks the base vertices at which the stress may have a peak that a coarse cell hides: at corners and curved
/// surfaces, between materials, where a condition ends, and with heat on the whole surface.
template <std::size_t Dim>
std::vector<std::uint8_t> find_singular_vertices(const Problem<Dim>& problem);

/// The vertices that a boundary holds or loads without any facet or cell around them. The stress there is infinite.
template <std::size_t Dim>
std::vector<int> find_point_vertices(const Boundary<Dim>& boundary, const BaseMesh<Dim>& base);

}  // namespace amrc
