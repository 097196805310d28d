#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace amrc {

/// Carries values per cell between two partitions of the same mesh. Both list the cells in the same order, so each rank
/// hands ranges of cells to the ranks that take them over. Collective.
template <std::size_t Dim>
std::vector<double> migrate_cells(const Mesh<Dim>& from, const Mesh<Dim>& to, const std::vector<double>& values,
                                  std::size_t block);

/// The same for a nodal field.
template <std::size_t Dim>
std::vector<double> migrate(const Mesh<Dim>& from, const Mesh<Dim>& to, const std::vector<double>& values,
                            std::size_t block = 1);

}  // namespace amrc
