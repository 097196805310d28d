#pragma once

#include "linear/generations.hpp"

namespace amrc {

/// The levels of a multigrid for a displacement in 3D, and its V-cycle. Every call is collective.
class Hierarchy {
 public:
  /// Which level is factored. Each choice is dearer and surer than the one before it.
  enum class Bottom { aggregates, base_mesh, whole_mesh };

  Hierarchy(const Halo& halo, const Sparsity& sparsity);

  /// The level of the whole mesh, whose matrix the caller assembles, and the mesh's node for each of its own.
  [[nodiscard]] Level& top() { return levels_.front(); }
  [[nodiscard]] const std::vector<int>& order() const { return generations_.order(0); }

  /// Derives all other levels from the top one's matrix. Returns false if that is found not to be positive definite.
  /// Afterwards the matrix may change, if the top level is prepared again: the cycle then only gets less exact.
  [[nodiscard]] bool build(Bottom bottom);

  /// Turns the top level's `forces` into an estimate `x` of their displacement.
  void cycle();

 private:
  void add_aggregates();
  [[nodiscard]] bool factor_last_level(bool is_small);
  void solve_last_level();

  Generations generations_;
  std::vector<Vector<3>> base_points_;
  std::vector<Level> levels_;
  std::vector<Interpolation> interpolations_;  ///< onto each level in use but the last
  std::unique_ptr<LinearSolver> factors_;
};

}  // namespace amrc
