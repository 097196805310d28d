#pragma once

#include "model/fracture.hpp"
#include "model/hyperelasticity.hpp"

namespace amrc {

/// The laws of one cell.
struct Material {
  Elasticity elasticity{};
  FractureLaw fracture{};
  double density = 0;
  double fatigue_threshold = 0;
  Hyperelasticity rubber{};

  /// Keeps a reference to `given`. Throws an InputError if the material never reaches its strength.
  static Material from(const ModelSpec& model, const MaterialSpec& given, const Strength& strength, double cell_size);
};

}  // namespace amrc
