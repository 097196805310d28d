#include "problem/solver_choice.hpp"

namespace amrc {

bool SolverChoice::iterates() const {
  if (spec_.linear != LinearMethod::automatic)
    return spec_.linear != LinearMethod::direct && spec_.linear != LinearMethod::mumps;
  // In 2D a factorisation wins at any size that fits in memory, and in 3D for small, thin and slender bodies.
  constexpr double most_triangles = 4e6;
  const double most_tetrahedra = is_plain_ ? 2e4 : 5e5;
  constexpr double most_nodes_on_cut = 500;
  return dimension_ == 2 ? cells_ > most_triangles : cut_ > most_nodes_on_cut || cells_ > most_tetrahedra;
}

LinearMethod SolverChoice::for_displacement(int ranks) const {
  if (iterates() && spec_.linear != LinearMethod::automatic) return spec_.linear;
  if (iterates()) return dimension_ == 3 ? LinearMethod::multigrid : LinearMethod::boomeramg;
  return ranks > 1 || spec_.linear == LinearMethod::mumps ? LinearMethod::mumps : LinearMethod::direct;
}

LinearMethod SolverChoice::for_scalar(int ranks) const {
  const LinearMethod method = for_displacement(ranks);
  return method == LinearMethod::multigrid ? LinearMethod::boomeramg : method;
}

bool SolverChoice::relaxes(int ranks) const { return iterates() || (dimension_ == 3 && ranks > 1); }

bool SolverChoice::can_condense() const {
  return spec_.condense && has_far_field_ && for_displacement(1) == LinearMethod::direct;
}

double SolverChoice::memory() const {
  // Bytes per cell, fitted to runs of plates, bars and blocks. The facets have 3 times as many nodes in 2D, and 12 in
  // 3D.
  constexpr double libraries = 6e7;
  const bool is_plane = dimension_ == 2;
  switch (for_displacement(1)) {
    case LinearMethod::multigrid: return libraries + cells_ * (has_facets_ ? 3800 : 1250);
    case LinearMethod::gamg:
    case LinearMethod::boomeramg: return libraries + cells_ * (is_plane ? 1500 : 2000) * (has_facets_ ? 5 : 1);
    default:
      return libraries + cells_ * (is_plane ? 2800 : 380 * std::sqrt(cut_)) * (!has_facets_ ? 1 : is_plane ? 3.5 : 9);
  }
}

}  // namespace amrc
