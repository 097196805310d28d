#pragma once

#include "problem/problem.hpp"

namespace amrc {

/// What is allowed in a case, but likely to spoil its answer.
template <std::size_t Dim>
std::vector<Mistake> find_warnings(const Problem<Dim>& problem);

/// Those that steering can bring about.
std::vector<Mistake> steerable_warnings(const Case& spec);

}  // namespace amrc
