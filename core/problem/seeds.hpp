#pragma once

#include "mesh/mesh.hpp"
#include "problem/problem.hpp"

namespace amrc {

/// Marks two rows of nodes behind the sharp tips, on both faces. The tip then breaks by itself at Griffith's load;
/// broken from the start, it would give way about 3 % too early. A face that carries a load is left intact, since the
/// load would pull its broken nodes away, and there the tip is marked instead. Collective.
template <std::size_t Dim>
std::vector<std::uint8_t> find_seeds(const Problem<Dim>& problem, const Mesh<Dim>& mesh);

}  // namespace amrc
