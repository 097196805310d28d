#pragma once

#include <vector>

#include "problem/problem.hpp"

namespace amrc {

/// Evaluates every condition at its base nodes at a few times, and reports values that are not finite and conditions
/// that give one unknown two values.
template <std::size_t Dim>
void check_values(const std::vector<double>& times, const BaseMesh<Dim>& base,
                  const std::vector<Boundary<Dim>>& boundaries, Mistakes& mistakes);

}  // namespace amrc
