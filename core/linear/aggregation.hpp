#pragma once

#include "linear/interpolation.hpp"
#include "linear/level.hpp"

namespace amrc {

/// A level of a multigrid below the base mesh. Its sites are aggregates of the sites above, and each has two nodes: a
/// translation and a rotation about its centre. A site above moves with a weighted mean of the nearest aggregates, so
/// rigid motions are exact. Only strong links count, and so no aggregate reaches across a crack.
struct Aggregates {
  Level level;  ///< without its matrix
  Interpolation interpolation;
  std::vector<Vector<3>> centres;
};

/// `sites` has the position of each node of `fine`, or of each pair if they are aggregates already. Collective.
Aggregates aggregate(const Level& fine, const std::vector<Vector<3>>& sites);

}  // namespace amrc
