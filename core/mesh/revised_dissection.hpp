#pragma once

#include "mesh/mesh.hpp"

namespace amrc {

/// The dissection by which a refined mesh is factored. It is the mesh's own, but for the pieces whose cut has become
/// long, as where it runs along a crack. Those are cut anew at round coordinates, so that most of their cuts are the
/// same in the next mesh, and most factors can be kept.
struct RevisedDissection {
  template <std::size_t Dim>
  explicit RevisedDissection(const Mesh<Dim>& mesh);

  std::vector<DissectionCode> codes;  ///< per cell
  std::vector<int> order;             ///< the cells by ascending code; empty if that is the mesh's order
};

}  // namespace amrc
