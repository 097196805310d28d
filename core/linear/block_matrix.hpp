#pragma once

#include <vector>

#include "linear/lanes.hpp"
#include "model/tensor.hpp"

namespace amrc {

/// Three values for each node, in four lanes. The spare lane is 0 in a displacement, and means nothing in a force.
using NodeVector = std::vector<double>;

/// The rows from `first` up to `end`.
struct Rows {
  int first = 0;
  int end = 0;
};

/// The lower triangle of a symmetric matrix of 3 x 3 blocks, in which each row starts with its diagonal block.
/// Each kernel reads a block once, and uses it on both sides of the diagonal.
struct BlockMatrix {
  [[nodiscard]] int size() const { return static_cast<int>(starts.size()) - 1; }
  [[nodiscard]] const Matrix<3>& diagonal(int row) const { return blocks[starts[row]]; }

  /// Sets all blocks of the pattern to 0.
  void clear() { blocks.assign(columns.size() + 1, {}); }

  /// y += factor A x, for the part of A that these rows store.
  void add_product(Rows rows, double factor, const NodeVector& x, NodeVector& y) const;

  /// A forward pass of Gauss-Seidel on some rows, from x = 0. `residual` holds the right-hand side before, and after it
  /// what is left of that in the rows up to the last one.
  void sweep_forward(Rows rows, const std::vector<Matrix<3>>& inverses, NodeVector& x, NodeVector& residual) const;

  /// A backward pass. `forces` holds the right-hand side less the part of A x that later rows store, and is used up.
  void sweep_backward(Rows rows, const std::vector<Matrix<3>>& inverses, NodeVector& x, NodeVector& forces) const;

  std::vector<int> starts{0};
  std::vector<int> columns{};
  std::vector<Matrix<3>> blocks{};  ///< with a spare one at the end, into which the last lane may reach
};

/// The Frobenius norm.
inline double size_of(const Matrix<3>& block) { return std::sqrt(contract(block, block)); }

/// This rank's part of the work of forces on a displacement.
double work_of(const NodeVector& forces, const NodeVector& displacement);

}  // namespace amrc
