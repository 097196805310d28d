#include "problem/solver_choice.hpp"

namespace amrc {

bool SolverChoice::iterates() const {
  if (spec_.linear != LinearMethod::automatic)
    return spec_.linear == LinearMethod::gamg || spec_.linear == LinearMethod::boomeramg;
  // In 2D a factorisation wins at any size that fits in memory, and in 3D for small, thin and slender bodies.
  constexpr double most_triangles = 4e6;
  constexpr double most_tetrahedra = 5e5;
  constexpr double most_nodes_on_cut = 500;
  return dimension_ == 2 ? cells_ > most_triangles : cut_ > most_nodes_on_cut || cells_ > most_tetrahedra;
}

LinearMethod SolverChoice::for_displacement(int ranks) const {
  if (iterates()) return spec_.linear == LinearMethod::automatic ? LinearMethod::boomeramg : spec_.linear;
  return ranks > 1 || spec_.linear == LinearMethod::mumps ? LinearMethod::mumps : LinearMethod::direct;
}

LinearMethod SolverChoice::for_phase_field(int ranks) const {
  // Its matrix couples nodes over a few eps only, so it is well conditioned however large the mesh.
  return iterates() || (dimension_ == 3 && ranks > 1) ? LinearMethod::jacobi : for_displacement(ranks);
}

bool SolverChoice::can_condense() const {
  return spec_.condense && smooth_ && for_displacement(1) == LinearMethod::direct;
}

double SolverChoice::memory() const {
  // Bytes per cell, fitted to runs of a plate and a cube.
  constexpr double libraries = 6e7;
  if (iterates()) return libraries + cells_ * 1500;
  return libraries + cells_ * (dimension_ == 2 ? 2800 : 380 * std::sqrt(cut_));
}

}  // namespace amrc
