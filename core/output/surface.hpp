#pragma once

#include <vector>

#include "stepping/simulation.hpp"

namespace amrc {

/// What can be seen of a 3D frame: its outer triangles, and then those around the cells that are cracked.
struct Surface {
  explicit Surface(const Frame& frame);

  std::vector<int> nodes;    ///< the frame's, ascending
  std::vector<int> corners;  ///< indices into `nodes`, three per triangle
  std::size_t outer_triangles = 0;
};

}  // namespace amrc
