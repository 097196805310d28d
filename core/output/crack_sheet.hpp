#pragma once

#include "output/crack_band.hpp"

namespace amrc {

/// The mid-surface of the cracks in a solid.
struct CrackSheet {
  /// It is where a node's height above the middle of the band around it changes sign. The band's normal is the main
  /// direction of the gradient of v, which a free surface does not disturb.
  explicit CrackSheet(const CrackBand<3>& band);

  std::vector<Vector<3>> points;
  std::vector<std::array<int, 3>> triangles;
  std::vector<int> cracks;    ///< per triangle: the connected piece that it is in, from 0 and by falling area
  std::vector<double> areas;  ///< per piece
};

}  // namespace amrc
