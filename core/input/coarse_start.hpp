#pragma once

#include <vector>

#include "input/case.hpp"

namespace amrc {

/// Whether the answer would be the same on a coarse base mesh: the elastic field is refined, and nothing is placed by
/// the base mesh's cells or nodes.
bool allows_coarse_start(const Case& spec);

/// The largest cells that are chosen for a body whose box has those sides, one for each dimension.
double coarsest_size(std::vector<double> sides);

/// A coarse start is worth it if that size is over so many eps.
inline constexpr double coarse_start_from = 4;

}  // namespace amrc
