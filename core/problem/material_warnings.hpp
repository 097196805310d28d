#pragma once

#include "problem/problem.hpp"

namespace amrc {

/// Appends what is doubtful about fields, strength surfaces, anisotropy and interfaces.
template <std::size_t Dim>
void warn_of_materials(const Problem<Dim>& problem, std::vector<Mistake>& warnings);

}  // namespace amrc
