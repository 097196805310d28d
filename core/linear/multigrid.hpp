#pragma once

#include "linear/linear_solver.hpp"

namespace amrc {

/// Conjugate gradients with a multigrid on the mesh's own generations, for the displacement of a whole solid on any
/// number of ranks. Where that converges badly, it factors ever finer levels. Keeps a reference to `halo`.
std::unique_ptr<LinearSolver> make_multigrid(const Halo& halo);

/// The V-cycles and the solves of all multigrids in this process so far.
struct MultigridWork {
  std::int64_t cycles = 0;
  std::int64_t solves = 0;
};
MultigridWork multigrid_work();

}  // namespace amrc
