#pragma once

#include "problem/problem.hpp"

namespace amrc {

/// Marks the base vertices at which the stress may have a peak that a coarse cell hides: at corners and curved
/// surfaces, between materials, where a condition ends, and with heat on the whole surface.
template <std::size_t Dim>
std::vector<std::uint8_t> find_singular_vertices(const Problem<Dim>& problem);

}  // namespace amrc
