#pragma once

#include <vector>

#include "input/case.hpp"

namespace amrc {

/// Whether the answer would be the same on a coarse base mesh: the elastic field is refined, and nothing is placed by
/// the base mesh's cells or nodes.
bool allows_coarse_start(const Case& spec);

/// The largest cells that are chosen for a body whose box has those sides, one per dimension, longest first.
double coarsest_size(const std::vector<double>& sides);

/// Whether a body with that coarsest size starts from it.
bool suits_coarse_start(double size, double length);

}  // namespace amrc
