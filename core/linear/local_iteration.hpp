#pragma once

#include <functional>
#include <span>
#include <vector>

#include "linear/node_graph.hpp"
#include "mesh/mesh.hpp"

namespace amrc {

/// Conjugate gradients for a well-conditioned sum of cell matrices, with Dim unknowns per node. The response to a force
/// then dies away within a few cells, so a solve works only on the nodes near its right-hand side.
///
/// Forces are complete at shared nodes, and their size is the norm that the inverse of the diagonal gives. Keeps
/// references to the mesh and `fixed`. Every call is collective.
template <std::size_t Dim>
class LocalIteration {
 public:
  LocalIteration(const Mesh<Dim>& mesh, std::span<const std::uint8_t> fixed);

  /// Assembles the rows of some cells' nodes anew. `write` gives the matrix of any cell.
  void renew(std::span<const int> cells, const std::function<void(int cell, std::span<double> matrix)>& write);

  [[nodiscard]] double size_of(std::span<const double> forces) const;

  /// Adds to `x`, and takes the matrix times that from `residual`, until the size of what is left is below `target`.
  /// False if it does not get there.
  [[nodiscard]] bool reduce(std::span<double> residual, double target, std::span<double> x);

  /// Turns forces into their displacement, to a few digits and only where they act.
  void solve_roughly(std::span<double> values);

 private:
  [[nodiscard]] double weight(std::size_t node, std::span<const double> forces) const;
  void select(std::span<const double> residual, double least_weight, int layers);
  void add_layer();
  double multiply(std::span<const int> rows, std::span<const double> x);
  bool iterate(std::span<double> residual, double target, double reduction);
  void clear();

  const Mesh<Dim>& mesh_;
  std::span<const std::uint8_t> fixed_;

  // This rank's share of the matrix, in blocks.
  NodeGraph graph_;
  std::vector<Matrix<Dim>> blocks_;  ///< each by columns

  std::vector<double> diagonal_;
  std::vector<double> inverse_diagonal_;  ///< of the whole matrix; 0 for fixed unknowns

  // These are empty or 0 between solves.
  std::vector<int> selected_;
  std::size_t outermost_ = 0;  ///< where the last layer starts in selected_
  std::vector<std::uint8_t> is_selected_;
  std::vector<double> change_;
  std::vector<double> direction_;

  std::vector<double> product_;
};

}  // namespace amrc
