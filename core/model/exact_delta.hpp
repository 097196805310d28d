#pragma once

#include <string_view>

#include "input/error.hpp"

namespace amrc {

// The length ratios for which delta has been calibrated.
inline constexpr double least_length_ratio = 0.35;
inline constexpr double most_length_ratio = 30;

/// All that the exact force's delta depends on, besides the surface.
struct ExactDeltaInputs {
  double length_ratio = 0;    ///< the material's length 3 Gc / (16 W) over eps, with W at the tensile strength
  double strength_ratio = 0;  ///< the tensile strength over the compressive one
  double poisson = 0;
  double cell_ratio = 0;      ///< the size of fine cells over eps
  bool plane_stress = false;  ///< in all other cases, the front of a crack is in plane strain
};

/// The delta with which a straight crack takes Gc, in the mean over its direction to the mesh. It is a fit to the
/// surfing runs of tests/validation/calibrate.py. Throws an InputError that points at `where` if the surface has no
/// such fit.
double exact_delta(std::string_view surface, const ExactDeltaInputs& inputs, const Location& where);

}  // namespace amrc
