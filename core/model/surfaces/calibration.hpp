#pragma once

#include <functional>

#include "model/elasticity.hpp"

namespace amrc {

/// The value that a surface is to take in a stress state of a given magnitude.
using SurfaceLevel = std::function<double(StressState state, double magnitude)>;

/// What the published formulas for the factor delta depend on, besides the strengths.
struct DeltaInputs {
  double length_ratio = 0;  ///< the material's length over eps: 3 Gc / (16 eps W), with W at the tensile strength
  double mesh_factor = 1;   ///< 1 / (1 + 3 h / (8 eps))
};

}  // namespace amrc
