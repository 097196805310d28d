#pragma once

#include <array>
#include <vector>

#include "input/expression.hpp"

namespace amrc {

/// A strength surface that the user has written in the principal stresses s1 >= s2 >= s3, turned into a table of its
/// utilisation phi: the stress over phi lies on the surface. The directions of stress are two triangles, for s2 of
/// either sign, with the corners s1 - s2, s2 - s3 and |s2|. On each cell of a lattice over them phi is linear, so flat
/// faces are exact.
class Criterion {
 public:
  /// The material holds where the formula is below 1. Throws an InputError if it has no tensile strength, or breaks
  /// without stress.
  Criterion(const Formula& formula, const Parameters& parameters);

  [[nodiscard]] double tensile_strength() const { return tensile_strength_; }

  /// The derivatives of phi by the principal stresses. Their product with those stresses is phi itself.
  [[nodiscard]] std::array<double, 3> slopes(const std::array<double, 3>& principal) const;

 private:
  double tensile_strength_ = 0;
  std::vector<double> utilisations_;
};

}  // namespace amrc
