#pragma once

#include <unordered_map>

#include "linear/dense.hpp"
#include "linear/elimination_tree.hpp"

namespace amrc {

/// Cholesky factorisation on one rank, along the mesh's own dissection tree. Two things set it apart from a library's:
/// it can stop short of the kept unknowns, which leaves their Schur complement; and after a change, even of the mesh,
/// it recomputes only the fronts between the changed cells and the root.
class Multifrontal final : public LinearSolver {
 public:
  void analyse(const Sparsity& sparsity) override;
  [[nodiscard]] bool factor(const CellMatrices& matrices) override;
  bool solve(std::span<double> values, Accuracy accuracy) override;

  /// The matrix that remains on the kept unknowns.
  [[nodiscard]] DenseBlock schur_complement() const;

  /// The first half of a solve. It leaves the right-hand side of the Schur complement at the kept unknowns.
  void forward(std::span<double> values);

  /// The second half, once the kept unknowns hold their solution.
  void backward(std::span<double> values, Accuracy accuracy = Accuracy::full);

  /// Frees the factors.
  void release() {
    tree_ = {};
    factors_ = std::vector<Factor>();
  }

 private:
  struct Factor {
    std::uint64_t stamp = 0;  ///< of all that it is computed from, or 0
    std::vector<double> panel{};
    std::vector<double> update{};
    bool is_due = false;  ///< to be computed
  };

  [[nodiscard]] std::span<const int> places_of(const Front& front) const {
    return std::span(tree_.places).subspan(front.first_cell, front.cell_count);
  }
  [[nodiscard]] int root() const { return static_cast<int>(tree_.fronts.size()) - 1; }
  [[nodiscard]] std::span<double> values_of(int index) {
    return std::span(front_values_).subspan(first_value_[index], first_value_[index + 1] - first_value_[index]);
  }
  [[nodiscard]] std::uint64_t stamp_of(const Front& front, std::span<const std::uint64_t> cell_stamps) const;
  /// Computes the fronts that are due, of that one and those below it.
  [[nodiscard]] bool renew(int index, const CellMatrices& matrices);
  [[nodiscard]] bool compute(int index, const CellMatrices& matrices);
  /// Marks the fronts that have a value other than 0 at a pivot, and all above them.
  void mark_loaded(std::span<const double> values);
  void pass_up(int index, std::span<double> values);
  void pass_down(int index, std::span<double> values, Accuracy accuracy);
  /// Calls `work(child)` for each of the children, side by side where that pays.
  template <class Children, class Work>
  void for_each_child(const Children& children, const Work& work) const;

  EliminationTree tree_;
  std::vector<Factor> factors_;
  std::unordered_map<std::uint64_t, Factor> earlier_;  ///< from before the last analysis
  std::vector<int> cells_;

  std::vector<int> fixed_;
  std::uint64_t unique_stamp_ = 0;
  std::size_t cell_matrix_size_ = 0;
  // In a solve each front has values of its own, so that siblings do not write to the same ones.
  std::vector<double> front_values_;
  std::vector<std::size_t> first_value_;  ///< per front
  std::vector<std::uint8_t> is_loaded_;   ///< per front: otherwise its values are 0, and have not been written
};

}  // namespace amrc
