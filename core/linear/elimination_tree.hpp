#pragma once

#include <cstdint>
#include <memory>
#include <memory_resource>
#include <vector>

#include "linear/linear_solver.hpp"

namespace amrc {

/// A node of the elimination tree: a piece of the mesh, and the unknowns that it is the first to hold completely.
struct Front {
  std::span<const int> unknowns{};  ///< the pivots, then the border
  int pivots = 0;
  int parent = -1;
  std::span<const int> children{};
  int first_cell = 0;  ///< its range in EliminationTree::places; only a leaf assembles them
  int cell_count = 0;
  int addition = -1;  ///< for a leaf that stands for one of Sparsity::additions

  /// Where in `unknowns` each unknown of each cell goes (-1 if fixed), or each border unknown of each child.
  std::span<const int> positions{};
  std::uint64_t layout = 0;  ///< a hash of `pivots` and `positions`

  [[nodiscard]] std::span<const int> border() const { return unknowns.subspan(pivots); }
};

struct EliminationTree {
  std::vector<Front> fronts{};  ///< children first. The last one's border is the kept unknowns
  std::vector<int> places{};    ///< in Sparsity::cells, by ascending code
  std::vector<int> front_of{};  ///< per unknown: the front whose pivot it is, or -1

  /// Holds the fronts' lists in the order in which a substitution reads them. It does not read those of the cells.
  struct Lists {
    std::pmr::monotonic_buffer_resource of_fronts;
    std::pmr::monotonic_buffer_resource of_cells;
  };
  std::unique_ptr<Lists> lists{};
};

/// A nested dissection along the cells' codes. A front's layout depends on its own cells alone, so a change elsewhere
/// in the mesh leaves it as it was.
EliminationTree build_elimination_tree(const Sparsity& sparsity);

}  // namespace amrc
