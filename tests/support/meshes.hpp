#pragma once

#include <array>

#include "mesh/mesh_data.hpp"

namespace amrc::test {

/// The unit square or cube, with `divisions` per side, cut into simplices. Inner nodes are moved at random by up to
/// `jitter` of a division. Its sides are the groups left, right, bottom, top, back and front.
MeshData grid(int dimension, std::array<int, 3> divisions, double jitter = 0, unsigned seed = 1);

}  // namespace amrc::test
