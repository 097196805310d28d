#pragma once

#include <vector>

#include "problem/boundary.hpp"

namespace amrc {

/// Evaluates every condition at its base nodes at a few times, and reports values that are not finite and conditions
/// that give one unknown two values.
template <std::size_t Dim>
void check_values(const Case& spec, const BaseMesh<Dim>& base, const std::vector<Boundary<Dim>>& boundaries,
                  Mistakes& mistakes);

/// Reports a connected part of the body that can move without straining.
template <std::size_t Dim>
void check_rigid_motion(const Case& spec, const BaseMesh<Dim>& base, const std::vector<Boundary<Dim>>& boundaries,
                        Mistakes& mistakes);

}  // namespace amrc
