#pragma once

#include "linear/block_matrix.hpp"
#include "parallel/halo.hpp"

namespace amrc {

/// One level of a multigrid, with its smoother. Each rank has the matrix of its own cells, so forces are shares that
/// add up over the ranks, while a displacement is the same on all that have its node. Every call is collective.
///
/// Nodes come in three ranges: those that this level does not smooth, those that it does by Gauss-Seidel, and the seam,
/// which ranks share and smooth together by Jacobi's method.
struct Level {
  [[nodiscard]] int size() const { return static_cast<int>(halo.owned.size()); }
  [[nodiscard]] Rows seam() const { return {first_shared, size()}; }

  /// The diagonal blocks of the whole matrix.
  [[nodiscard]] std::vector<Matrix<3>> whole_diagonal() const;

  /// Readies the smoother for the matrix. Returns false if that is seen not to be positive definite.
  [[nodiscard]] bool prepare();

  /// Smooths from x = 0 for the right-hand side `forces`, and leaves what remains of that in `residual`.
  void smooth_down();

  /// The adjoint of that, from the present x. It uses up `forces`.
  void smooth_up();

  Halo halo{};
  int first_smoothed = 0;
  int first_shared = 0;
  BlockMatrix matrix{};
  std::vector<Matrix<3>> inverses{};
  NodeVector forces{};
  NodeVector x{};
  NodeVector residual{};
  NodeVector on_seam{};  ///< scratch, which is 0 off the seam
};

/// The halo of some of another's nodes. `renumbered` has the new number of each node, or -1.
Halo halo_of(const Halo& all, std::span<const int> renumbered);

}  // namespace amrc
